package dev.partwise.upload.folder;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.folder.ChangeOptions;
import dev.partwise.files.folder.ChangeResult;
import dev.partwise.files.folder.Deletions;
import dev.partwise.files.folder.Folders;
import dev.partwise.files.folder.TypeRedetector;
import dev.partwise.files.removal.FileRemover;
import dev.partwise.files.tree.Entries;
import dev.partwise.files.tree.Entry;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.NameAllocator;
import dev.partwise.files.tree.Names;
import dev.partwise.files.tree.Subtrees;
import dev.partwise.files.tree.Tree;
import dev.partwise.files.tree.TreeIndexer;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.commit.CopyCommitter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Copies a file or a folder as a new upload of the account, without older versions. No bytes are copied. */
@Component
public final class Copies {
    private final Tree tree;
    private final Entries entries;
    private final Subtrees subtrees;
    private final TreeIndexer treeIndexer;
    private final Folders folders;
    private final Deletions deletions;
    private final TypeRedetector typeRedetector;
    private final CopyCommitter copyCommitter;
    private final FileRemover fileRemover;
    private final int maxItems;

    Copies(
            Tree tree,
            Entries entries,
            Subtrees subtrees,
            TreeIndexer treeIndexer,
            Folders folders,
            Deletions deletions,
            TypeRedetector typeRedetector,
            CopyCommitter copyCommitter,
            FileRemover fileRemover,
            Settings settings) {
        this.tree = tree;
        this.entries = entries;
        this.subtrees = subtrees;
        this.treeIndexer = treeIndexer;
        this.folders = folders;
        this.deletions = deletions;
        this.typeRedetector = typeRedetector;
        this.copyCommitter = copyCommitter;
        this.fileRemover = fileRemover;
        this.maxItems = settings.limits().parts();
    }

    /**
     * Copies the source as it is at the start of the call.
     *
     * @param deep whether to copy a folder's content too
     * @param copied called in the transaction with the new entries, keyed by the entry ids of their originals
     */
    public ChangeResult copy(
            Caller caller,
            Item source,
            String path,
            boolean deep,
            ChangeOptions changeOptions,
            Consumer<Map<Long, Entry>> copied)
            throws IOException {
        Names.check(path);
        List<Item> below = deep && source.isFolder() ? below(source) : List.of();
        below.forEach(item -> Names.check(FilePaths.join(path, item.path())));
        Runnable record = copyCommitter.prepare(
                caller,
                source.isFolder()
                        ? below.stream()
                                .filter(item -> !item.isFolder())
                                .map(item -> item.shownFile().at(FilePaths.join(path, item.path())))
                                .toList()
                        : List.of(typeRedetector.at(source.shownFile(), path)));
        if (changeOptions.overwrite() && !path.isEmpty()) {
            tree.find(caller.owner(), path).ifPresent(deletions::reserveMemory);
        }
        ChangeResult change = tree.write(caller.owner(), () -> {
            changeOptions.check().run();
            Folders.Target target = folders.target(caller.owner(), path, changeOptions);
            Folders.checkTarget(source, target, changeOptions);
            Deletions.Cleared cleared = deletions.clear(
                    caller,
                    target.existing(),
                    source.isFolder() ? Deletions.KeptVersions.NONE : Deletions.KeptVersions.SHARED_AND_OLDER);
            Entry top = treeIndexer.withAllocator(caller.owner(), nameAllocator -> {
                Entry created = createEntries(nameAllocator, source, target, below, copied);
                for (StoredFile kept : cleared.kept()) {
                    Entry home = kept.request() == null ? created : nameAllocator.beside(created, true);
                    nameAllocator.write();
                    entries.assign(kept.id(), home);
                }
                return created;
            });
            record.run();
            return new ChangeResult(
                    tree.byId(caller.owner(), top.id()).orElseThrow(), target.existing() != null, cleared.erased());
        });
        fileRemover.finish(change.erased());
        return change;
    }

    /** Lists everything below a folder: folders first, each after its parent. */
    private List<Item> below(Item folder) {
        Subtrees.Summary all = subtrees.summary(folder.entry());
        Memory.current()
                .reserveAtMost(Math.min(maxItems, all.files() + all.folders())
                        * (2L * Memory.PER_PART + 4L * folder.path().length()));
        List<Item> items = new ArrayList<>(subtrees.folders(folder.entry(), maxItems + 1));
        items.addAll(subtrees.files(folder.entry(), maxItems + 1 - items.size()));
        if (items.size() > maxItems) {
            throw ErrorCode.TOO_MANY_PARTS.problem("One copy can have " + maxItems
                    + " files and folders (partwise.limits.parts). Copy smaller folders.");
        }
        return items;
    }

    /** Creates an entry for each copy. The files are matched to these entries later by their paths. */
    private Entry createEntries(
            NameAllocator nameAllocator,
            Item source,
            Folders.Target target,
            List<Item> below,
            Consumer<Map<Long, Entry>> copied) {
        Map<Long, Entry> copies = new HashMap<>();
        for (Item item : Stream.concat(Stream.of(source), below.stream()).toList()) {
            Entry parent = copies.isEmpty()
                    ? target.folder().entry()
                    : copies.get(item.entry().parent());
            if (parent == null) {
                throw Problem.of(409, "The folder changed while it was being read. Nothing was copied.");
            }
            Entry copy = nameAllocator.add(
                    parent.id(),
                    copies.isEmpty() ? target.name() : item.name(),
                    item.isFolder() ? Entry.Kind.FOLDER : Entry.Kind.OWN);

            copies.put(item.entry().id(), copy);
        }
        nameAllocator.write();
        entries.keep(copies.values().stream().filter(Entry::isFolder).map(Entry::id));
        copied.accept(copies);
        return requireNonNull(copies.get(source.entry().id()));
    }
}
