package dev.partwise.files.download;

import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Subtrees;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.text.FilePaths;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Lists folders and files of the tree for a zip, without older versions. Such a zip cannot be resumed. */
@Component
public final class FolderZips {
    /** The bytes of memory for one listed item, without its path. */
    private static final int PER_ITEM = 850;

    private final Subtrees subtrees;

    /**
     * The past moment that a zip should show.
     *
     * @param lastFile the sequence number of the account's newest file at that time
     * @param movedIn the ids of older files that were moved into the folder since
     * @param shared whether it is for a share, which leaves out superseded files
     */
    public record Cutoff(Instant time, long lastFile, Set<String> movedIn, boolean shared) {
        public static final Cutoff NONE = new Cutoff(Instant.MAX, Long.MAX_VALUE, Set.of(), false);
    }

    FolderZips(Subtrees subtrees) {
        this.subtrees = subtrees;
    }

    /** Adds the folder's contents to the manifest, or only the chosen items, which may be at any depth below it. */
    public Zips.Heading list(Item folder, List<Item> chosen, Cutoff cutoff, ZipManifest manifest) throws IOException {
        List<Item> roots = chosen.isEmpty() ? List.of(folder) : chosen;

        // Keyed by id, since a file can move from one root to the next between their queries.
        Map<String, Item> files = new HashMap<>();
        List<Item> folders = new ArrayList<>();
        for (Item root : roots) {
            String top = chosen.isEmpty()
                    ? ""
                    : root.path()
                            .substring(
                                    folder.entry().isTop() ? 0 : folder.path().length() + 1);
            if (!root.isFolder()) {
                files.put(root.shownFile().id(), root.shownAt(top));
                continue;
            }
            Memory.current().reserve(subtrees.estimateMemory(root.entry(), PER_ITEM, Memory.COPIES));
            if (!top.isEmpty()) {
                folders.add(root.shownAt(top));
            }
            (cutoff.shared()
                            ? subtrees.sharedFilesUpTo(root.entry(), cutoff.lastFile())
                            : subtrees.files(root.entry(), Integer.MAX_VALUE))
                    .forEach(file -> files.put(file.shownFile().id(), below(top, file)));
            subtrees.folders(root.entry(), Integer.MAX_VALUE).stream()
                    .filter(inner -> !inner.entry().createdAt().isAfter(cutoff.time()))
                    .forEach(inner -> folders.add(below(top, inner)));
        }
        Set<Long> filled = Stream.concat(files.values().stream(), folders.stream())
                .map(item -> item.entry().parent())
                .collect(Collectors.toSet());
        files.keySet().removeAll(cutoff.movedIn());
        folders.forEach(inner -> manifest.reserveFolder(inner.path()));
        manifest.addAll(files.values().stream()
                .sorted(Comparator.comparing(Item::path))
                .map(item -> item.shownFile().at(item.path()))
                .toList());
        for (Item inner : folders) {
            if (!filled.contains(inner.entry().id())) {
                manifest.addEmptyFolder(inner.path(), inner.entry().createdAt());
            }
        }
        return new Zips.Heading(folder.entry().isTop() ? "files" : folder.name(), null);
    }

    private static Item below(String folder, Item item) {
        return item.shownAt(FilePaths.join(folder, item.path()));
    }
}
