package dev.partwise.upload.folder;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.folder.Change;
import dev.partwise.files.folder.Deletions;
import dev.partwise.files.folder.Manners;
import dev.partwise.files.folder.Places;
import dev.partwise.files.folder.Retyping;
import dev.partwise.files.removal.Removal;
import dev.partwise.files.tree.Entries;
import dev.partwise.files.tree.Entry;
import dev.partwise.files.tree.Filing;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Names;
import dev.partwise.files.tree.Placer;
import dev.partwise.files.tree.Subtrees;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.error.Code;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.commit.CopyIntake;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Copies a file or a tree as one upload of the account's own, without older versions. No bytes are copied. */
@Component
public final class Copies {
    private final Tree tree;
    private final Entries entries;
    private final Subtrees subtrees;
    private final Filing filing;
    private final Places places;
    private final Deletions deletions;
    private final Retyping retyping;
    private final CopyIntake intake;
    private final Removal removal;
    private final int most;

    Copies(
            Tree tree,
            Entries entries,
            Subtrees subtrees,
            Filing filing,
            Places places,
            Deletions deletions,
            Retyping retyping,
            CopyIntake intake,
            Removal removal,
            Settings settings) {
        this.tree = tree;
        this.entries = entries;
        this.subtrees = subtrees;
        this.filing = filing;
        this.places = places;
        this.deletions = deletions;
        this.retyping = retyping;
        this.intake = intake;
        this.removal = removal;
        this.most = settings.limits().parts();
    }

    /**
     * Copies the source as it is when this begins.
     *
     * @param deep whether a folder's content comes along
     * @param copied is told within the write each original's entry and its copy's
     */
    public Change copy(
            Caller caller, Item source, String path, boolean deep, Manners manners, BiConsumer<Entry, Entry> copied)
            throws IOException {
        Names.check(path);
        List<Item> below = deep && source.isFolder() ? below(source) : List.of();
        below.forEach(item -> Names.check(FilePaths.join(path, item.path())));
        Runnable record = intake.admit(
                caller,
                source.isFolder()
                        ? below.stream()
                                .filter(item -> !item.isFolder())
                                .map(item -> item.shownFile().at(FilePaths.join(path, item.path())))
                                .toList()
                        : List.of(retyping.at(source.shownFile(), path)));
        if (manners.overwrite() && !path.isEmpty()) {
            tree.find(caller.owner(), path).ifPresent(deletions::drawMemory);
        }
        Change change = tree.write(caller.owner(), () -> {
            manners.check().run();
            Places.Target target = places.target(caller.owner(), path, manners);
            Places.checkApart(source, target, manners);
            Deletions.Cleared cleared = deletions.clear(
                    caller,
                    target.holder(),
                    source.isFolder() ? Deletions.Sparing.NONE : Deletions.Sparing.SHARED_AND_OLDER);
            Entry top = filing.withPlacer(caller.owner(), placer -> {
                Entry made = mirror(placer, source, target, below, copied);
                for (StoredFile spared : cleared.spared()) {
                    entries.assign(spared.id(), spared.request() == null ? made : placer.beside(made, true));
                }
                return made;
            });
            record.run();
            return new Change(
                    tree.byId(caller.owner(), top.id()).orElseThrow(), target.holder() != null, cleared.erased());
        });
        removal.finish(change.erased());
        return change;
    }

    /** Folders first, each after the one that holds it. */
    private List<Item> below(Item folder) {
        Subtrees.Summary all = subtrees.summary(folder.entry());
        Memory.current()
                .drawAtMost(Math.min(most, all.files() + all.folders())
                        * (2L * Memory.PER_PART + 4L * folder.path().length()));
        List<Item> items = new ArrayList<>(subtrees.folders(folder.entry(), most + 1));
        items.addAll(subtrees.files(folder.entry(), most + 1 - items.size()));
        if (items.size() > most) {
            throw Code.TOO_MANY_PARTS.problem(
                    "One copy can have " + most + " files and folders (partwise.limits.parts). Copy smaller folders.");
        }
        return items;
    }

    /** Makes an entry for each copy. The files find theirs by their paths. */
    private Entry mirror(
            Placer placer, Item source, Places.Target target, List<Item> below, BiConsumer<Entry, Entry> copied) {
        Map<Long, Entry> copies = new HashMap<>();
        for (Item item : Stream.concat(Stream.of(source), below.stream()).toList()) {
            Entry parent = copies.isEmpty()
                    ? target.folder().entry()
                    : copies.get(item.entry().parent());
            if (parent == null) {
                throw Problem.of(409, "The folder changed while it was being read. Nothing was copied.");
            }
            Entry copy = placer.add(
                    parent.id(),
                    copies.isEmpty() ? target.name() : item.name(),
                    item.isFolder() ? Entry.Kind.FOLDER : Entry.Kind.OWN);
            if (item.isFolder()) {
                entries.keep(copy.id());
            }
            copies.put(item.entry().id(), copy);
            copied.accept(item.entry(), copy);
        }
        return requireNonNull(copies.get(source.entry().id()));
    }
}
