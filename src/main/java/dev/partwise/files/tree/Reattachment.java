package dev.partwise.files.tree;

import dev.partwise.files.catalog.PathSql;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.text.FilePaths;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Puts what was in the trash back into the tree. Missing folders are made, of the given kind, and a name that is taken gets a number. */
@Component
public final class Reattachment {
    private final Database db;
    private final Entries entries;

    /** A file that left the tree on its own, with the entry of which it was a version, or else 0. */
    public record Loose(StoredFile file, long entry, long lastVersion) {}

    Reattachment(Database db, Entries entries) {
        this.db = db;
        this.entries = entries;
    }

    /** In a transaction: returns the entry's new path. */
    public String restore(String owner, long id, String path, Entry.Kind folders) {
        String folder = FilePaths.parentOf(path);
        Entry entry = entries.byId(id).orElseThrow();
        try (NameAllocator allocator = NameAllocator.open(db, entries, owner)) {
            long parent = allocator.folder(Names.of(folder, false), folders, db.now());
            entry = allocator.add(entry.movedTo(parent, FilePaths.lastSegment(path), db.now()));
        }
        entries.reindex(Stream.of(entry));
        return FilePaths.join(folder, entry.name());
    }

    /** In a transaction: a file rejoins its other versions wherever they are now, or else returns to its path. */
    public void restore(String owner, List<Loose> files, Entry.Kind folders) {
        Map<Long, Entry> homes = new HashMap<>();
        Set<Long> existing = new HashSet<>();
        db.sql("select " + Entries.COLUMNS + ", " + PathSql.ofEntry("e.id")
                        + " as path from entries e where e.id in (:ids)")
                .param("ids", files.stream().map(Loose::entry).toList())
                .query(row -> {
                    Entry entry = Entry.read(row, 0);
                    existing.add(entry.id());
                    if (row.getString("path") != null) {
                        homes.put(entry.id(), entry);
                    }
                });
        List<@Nullable Object[]> rows = new ArrayList<>();
        Set<Entry> changed = new HashSet<>();
        try (NameAllocator allocator = NameAllocator.open(db, entries, owner)) {
            allocator.prefetch(files.stream()
                    .map(loose -> new NameAllocator.Wanted(Names.of(loose.file().path(), false), true))
                    .toList());
            for (Loose loose : files) {
                Entry home = homes.get(loose.entry());
                if (home == null) {
                    home = newHome(allocator, loose, folders, loose.entry() != 0 && !existing.contains(loose.entry()));
                }
                long last = Math.max(home.history().lastVersion(), loose.lastVersion());
                home = allocator.save(home.with(home.history().upTo(last)).touched(db.now()));
                if (loose.entry() != 0) {
                    homes.put(loose.entry(), home);
                }
                changed.add(home);
                rows.add(new Object[] {loose.file().id(), home.id()});
            }
        }
        db.updateRows(
                "update files set entry = v.column2, last_path = null from (values %s) v where files.id = v.column1",
                "(?, ?)", rows);
        entries.reindex(changed.stream());
    }

    /** With its former id, the entry is found again by versions that are restored later. */
    private Entry newHome(NameAllocator allocator, Loose loose, Entry.Kind folders, boolean formerId) {
        StoredFile file = loose.file();
        long parent = allocator.folder(Names.of(FilePaths.parentOf(file.path()), false), folders, db.now());
        return allocator.add(
                formerId
                        ? Entry.create(loose.entry(), parent, Entry.Kind.of(file), file.filename(), file.createdAt())
                        : allocator.create(parent, Entry.Kind.of(file), file.filename(), file.createdAt()));
    }
}
