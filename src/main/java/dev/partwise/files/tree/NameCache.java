package dev.partwise.files.tree;

import dev.partwise.platform.db.Database;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Caches the names in folders for one transaction. It looks up many names in one query, and none twice. */
final class NameCache {
    private static final int KEYS_AT_ONCE = 1000;

    private final Database db;
    private final Entries entries;

    /** Higher ids were created in this transaction, so those folders need no query. */
    private final long lastOldId;

    private final Map<Key, Optional<Entry>> byName = new HashMap<>();
    private final Map<Key, Optional<Entry>> highest = new HashMap<>();

    /** The ids of the files' entries that have no visible version. */
    private final Set<Long> expired = new HashSet<>();

    /** By id. An entry that changes again keeps its position, so it frees a name before another takes it. */
    private final Map<Long, Entry> unwritten = new LinkedHashMap<>();

    /** A name in a folder. Files and folders have separate names. */
    record Key(long parent, boolean isFile, String name) {
        static Key of(Entry entry) {
            return new Key(entry.parent(), !entry.isFolder(), entry.name());
        }

        Key numbered(long number) {
            return new Key(parent, isFile, Names.numbered(name, number, isFile));
        }
    }

    NameCache(Database db, Entries entries, long lastOldId) {
        this.db = db;
        this.entries = entries;
        this.lastOldId = lastOldId;
    }

    /** The entry that has the name, even if all its versions have expired. */
    Optional<Entry> named(Key key) {
        loadNames(Stream.of(key));
        return byName.getOrDefault(key, Optional.empty());
    }

    /** As {@link #named}, but it takes the name away from a file that has expired and not been swept yet. */
    Optional<Entry> holder(Key key) {
        Optional<Entry> holder = named(key);
        if (holder.isPresent() && expired.remove(holder.get().id())) {
            entries.vacate(holder.get());
            byName.put(key, Optional.empty());
            return Optional.empty();
        }
        return holder;
    }

    /** The highest number that was added to the name before this transaction, or else 1. */
    long highest(Key key) {
        loadHighest(Stream.of(key));
        return highest.getOrDefault(key, Optional.empty()).map(Entry::number).orElse(1L);
    }

    /** The entry reaches the database with the next {@link #write}. */
    Entry save(Entry entry) {
        unwritten.put(entry.id(), entry);
        expired.remove(entry.id());
        byName.put(Key.of(entry), Optional.of(entry));
        return entry;
    }

    void write() {
        entries.save(unwritten.values());
        unwritten.clear();
    }

    void loadNames(Stream<Key> keys) {
        load(byName, keys, "name = v.column4");
    }

    void loadHighest(Stream<Key> keys) {
        load(highest, keys, "given = v.column4 order by number desc");
    }

    private void load(Map<Key, Optional<Entry>> answers, Stream<Key> keys, String condition) {
        List<Key> open = keys.filter(key -> key.parent() <= lastOldId && !answers.containsKey(key))
                .distinct()
                .toList();
        open.forEach(key -> answers.put(key, Optional.empty()));
        for (int from = 0; from < open.size(); from += KEYS_AT_ONCE) {
            List<Object[]> rows = IntStream.range(from, Math.min(open.size(), from + KEYS_AT_ONCE))
                    .mapToObj(i -> new Object[] {
                        i,
                        open.get(i).parent(),
                        open.get(i).isFile() ? 1 : 0,
                        open.get(i).name()
                    })
                    .toList();
            db.sql("select v.column1, e.is_file = 1 and " + Listing.CURRENT + " is null, " + Entries.COLUMNS
                            + " from (values :rows) v"
                            + db.joinEach(
                                    "entries e",
                                    "e.id = (select id from entries where parent = v.column2 and is_file = v.column3 and "
                                            + condition + " limit 1)"))
                    .param("rows", rows)
                    .param("now", db.millis())
                    .query(row -> {
                        Entry entry = Entry.read(row, 0);
                        answers.put(open.get(row.getInt(1)), Optional.of(entry));
                        if (row.getBoolean(2) && !unwritten.containsKey(entry.id())) {
                            expired.add(entry.id());
                        }
                    });
        }
    }
}
