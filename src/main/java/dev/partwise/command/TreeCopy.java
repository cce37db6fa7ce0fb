package dev.partwise.command;

import dev.partwise.db.Database;
import dev.partwise.tree.Entries;
import dev.partwise.tree.Entry;
import dev.partwise.tree.Filing;
import java.util.List;
import java.util.function.LongConsumer;

/** Carries folders and the names of files into another catalog, where entries have other ids. */
final class TreeCopy {
    private final Entries source;
    private final Entries target;
    private final Filing filing;

    TreeCopy(Database from, Database to) {
        this.source = new Entries(from);
        this.target = new Entries(to);
        this.filing = new Filing(to, target);
        new Filing(from, source).catchUpAll();
    }

    /** Returns what gives the file its place, within the write that adds it. */
    Runnable file(String owner, String id) {
        List<Entry> line = source.ofFile(id).map(source::lineage).orElse(List.of());
        return () -> {
            if (!line.isEmpty()) {
                target.assign(id, filing.withPlacer(owner, placer -> placer.adopt(line)));
            }
        };
    }

    /** Returns what makes the folder stay within a write, and tells its id there. That is -1 for one that is gone. */
    Runnable keptFolder(String owner, long id, LongConsumer newId) {
        List<Entry> line = source.byId(id).map(source::lineage).orElse(List.of());
        return () -> {
            long folder = line.isEmpty()
                    ? -1
                    : filing.withPlacer(owner, placer -> placer.adopt(line)).id();
            target.keep(folder);
            newId.accept(folder);
        };
    }

    /** The id of the file's entry in the target, or -1 if it has been deleted there. */
    long entryOf(String fileId) {
        return target.ofFile(fileId).map(Entry::id).orElse(-1L);
    }
}
