package dev.partwise.files.tree;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Changes which entry a file is a version of, and which version is current. Everything runs in a transaction. */
@Component
public final class Versions {
    private final Database db;
    private final Entries entries;

    Versions(Database db, Entries entries) {
        this.db = db;
        this.entries = entries;
    }

    /** Makes this version the current one. */
    public void makeCurrent(Item version) {
        Entry entry = version.entry();
        long number = entry.history().lastVersion() + 1;
        entries.save(List.of(entry.with(entry.history().upTo(number)).touched(db.now())));
        db.sql(
                        "update files set version = ?, followed_by = null where id = ?",
                        number,
                        version.shownFile().id())
                .update();
    }

    /** Gives a version an entry of its own, with a number if the name is taken. */
    public Entry separate(String owner, StoredFile file, long folder, String name) {
        Entry entry;
        try (NameAllocator allocator = NameAllocator.open(db, entries, owner)) {
            entry = allocator.create(folder, Entry.Kind.of(file), name, file.createdAt());
            entry = allocator.add(
                    entry.with(entry.history().next(file.createdAt())).touched(db.now()));
        }
        db.sql("update files set entry = ?, version = 1, followed_by = null where id = ?", entry.id(), file.id())
                .update();
        entries.reindex(Stream.of(entry));
        return entry;
    }

    /** Makes these versions of one entry older versions of another. */
    public void adopt(Entry from, List<StoredFile> files, long heirId) {
        Entry heir = entries.byId(heirId).orElseThrow();
        long shift = from.history().lastVersion();
        db.sql("update files set version = version + ? where entry = ?", shift, heirId)
                .update();
        db.updateRows(
                "update files set entry = ? where id in (%s)",
                "?", Rows.of(files.stream().map(StoredFile::id)), heirId);
        entries.save(List.of(heir.with(heir.history().upTo(heir.history().lastVersion() + shift))));
        entries.reindex(Stream.of(heir));
    }
}
