package dev.partwise.files.tree;

import dev.partwise.files.catalog.PathSql;
import dev.partwise.platform.db.Database;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Creates and renames the entries of one account within one transaction. Closing it writes them together. Nothing else
 * may add, move or remove the account's entries while it is open.
 */
final class NameAllocator implements AutoCloseable {
    private final Database db;
    private final String owner;
    private final long top;
    private final long firstId;
    private final NameCache cache;
    private final Map<NameCache.Key, Long> numbers = new HashMap<>();
    private long lastId;

    /** A path that is about to be placed, and whether it is likely to get a number if its name is taken. */
    record Wanted(List<String> names, boolean apart) {}

    private NameAllocator(Database db, Entries entries, String owner, long top, long lastId) {
        this.db = db;
        this.owner = owner;
        this.top = top;
        this.firstId = Math.max(top, lastId);
        this.lastId = firstId;
        this.cache = new NameCache(db, entries, firstId);
    }

    static NameAllocator open(Database db, Entries entries, String owner) {
        return db.sql("select seq, last_id from trees where owner = ?", owner)
                .query((row, n) ->
                        new NameAllocator(db, entries, owner, row.getLong(1) << PathSql.ID_BITS, row.getLong(2)))
                .optional()
                .orElseGet(() -> {
                    db.queue("insert into trees (owner) values (?)", owner);
                    return open(db, entries, owner);
                });
    }

    /** Loads what placing these paths will need one level at a time, which saves a round trip for each name. */
    void prefetch(List<Wanted> paths) {
        record Step(Wanted path, int level, NameCache.Key key) {
            static Step of(Wanted path, int level, long parent) {
                return new Step(
                        path,
                        level,
                        new NameCache.Key(
                                parent,
                                level == path.names().size() - 1,
                                path.names().get(level)));
            }
        }
        Map<NameCache.Key, Integer> clashes = new HashMap<>();
        for (List<Step> steps =
                        paths.stream().map(path -> Step.of(path, 0, top)).toList();
                !steps.isEmpty(); ) {
            cache.loadNames(steps.stream().map(Step::key));
            List<Step> next = new ArrayList<>();
            Set<NameCache.Key> seen = new HashSet<>();
            for (Step step : steps) {
                Entry holder = cache.named(step.key()).orElse(null);
                boolean taken = !seen.add(step.key()) || holder != null;
                if (!step.key().isFile()) {
                    Optional.ofNullable(holder)
                            .ifPresent(folder -> next.add(Step.of(step.path(), step.level() + 1, folder.id())));
                } else if (taken && (step.path().apart() || (holder != null && holder.kind() == Entry.Kind.RECEIVED))) {
                    clashes.merge(step.key(), 1, Integer::sum);
                }
            }
            steps = next;
        }
        cache.loadHighest(clashes.keySet().stream());
        cache.loadNames(clashes.entrySet().stream()
                .flatMap(clash -> after(clash.getKey(), cache.highest(clash.getKey()), clash.getValue())));
    }

    private static Stream<NameCache.Key> after(NameCache.Key key, long number, long count) {
        return LongStream.rangeClosed(number + 1, number + count).mapToObj(key::numbered);
    }

    /**
     * Finds the folder with these names from the top, creates those that are missing, and returns its id. An implied folder
     * becomes an ordinary one when the owner puts something into it.
     */
    long folder(List<String> names, Entry.Kind kind, Instant time) {
        Entry folder = Entry.top(top);
        for (String name : names) {
            long parent = folder.id();
            folder = cache.named(new NameCache.Key(parent, false, name))
                    .orElseGet(() -> cache.save(create(parent, kind, name, time)));
        }
        if (kind == Entry.Kind.FOLDER && folder.kind() == Entry.Kind.IMPLIED_FOLDER) {
            cache.save(folder.kept());
        }
        return folder.id();
    }

    /** The file's entry with that name, even if all its versions have expired. */
    Optional<Entry> named(long parent, String name) {
        return cache.named(new NameCache.Key(parent, true, name));
    }

    /** The file that holds that name. */
    Optional<Entry> holder(long parent, String name) {
        return cache.holder(new NameCache.Key(parent, true, name));
    }

    /** An entry with a new id, which is not saved yet. */
    Entry create(long parent, Entry.Kind kind, String name, Instant time) {
        return Entry.create(++lastId, parent, kind, name, time);
    }

    /** Uses up as many ids as the function returns. It gets the id before the first. */
    void reserve(LongUnaryOperator use) {
        lastId += use.applyAsLong(lastId);
    }

    /** Saves an entry that has its name already, or whose name is free. */
    Entry save(Entry entry) {
        return cache.save(entry);
    }

    /** Saves an entry under its name, or with a number if that is taken. */
    Entry add(Entry entry) {
        return cache.save(cache.holder(NameCache.Key.of(entry)).isEmpty() ? entry : numbered(entry));
    }

    /** The entry with the next number for its name. It is not saved yet. */
    Entry numbered(Entry entry) {
        NameCache.Key wanted = new NameCache.Key(entry.parent(), !entry.isFolder(), entry.wanted());
        long before = numbers.computeIfAbsent(wanted, cache::highest);
        long number = before + 1;
        for (; cache.named(wanted.numbered(number)).isPresent(); number++) {
            // Uploaded names can have numbers already, so each query looks twice as far ahead.
            if (Long.bitCount(number - before) == 1) {
                cache.loadNames(after(wanted, number, number - before));
            }
        }
        numbers.put(wanted, number);
        return entry.numbered(number);
    }

    @Override
    public void close() {
        cache.write();
        if (lastId != firstId) {
            db.queue("update trees set last_id = ? where owner = ?", lastId, owner);
        }
    }
}
