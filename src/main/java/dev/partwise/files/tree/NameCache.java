package dev.partwise.files.tree;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Caches the names in folders for one transaction. It looks up many names in one query, and none twice. */
final class NameCache {
    private final Entries entries;
    /** Higher ids were created in this transaction, so those folders need no query. */
    private final long lastOldId;

    private final Map<NameKey, Optional<Entry>> byName = new HashMap<>();
    private final Map<Long, Optional<Entry>> anyNumbered = new HashMap<>();
    private final Map<WantedName, Optional<Entry>> numbered = new HashMap<>();
    private final Map<WantedName, Optional<Entry>> highest = new HashMap<>();

    /** By id. An entry that changes again keeps its position, so it frees a name before another takes it. */
    private final Map<Long, Entry> unwritten = new LinkedHashMap<>();

    record NameKey(long parent, String name) {}

    /** A name that an entry of this kind wants. */
    record WantedName(long parent, String name, Entry.Kind kind) {
        NameKey key() {
            return new NameKey(parent, name);
        }

        String numbered(long number) {
            return Names.numbered(name, number, kind != Entry.Kind.FOLDER);
        }
    }

    NameCache(Entries entries, long lastOldId) {
        this.entries = entries;
        this.lastOldId = lastOldId;
    }

    Optional<Entry> named(long parent, String name) {
        NameKey key = new NameKey(parent, name);
        loadByName(Stream.of(key));
        return known(byName, key);
    }

    /** The folder or own file that has this name, or a numbered form of it. Received files never share an entry. */
    Optional<Entry> same(WantedName wanted) {
        if (wanted.kind() == Entry.Kind.RECEIVED) {
            return Optional.empty();
        }
        loadNumbered(List.of(wanted));
        return holderOfKind(wanted).or(() -> known(numbered, wanted));
    }

    private Optional<Entry> holderOfKind(WantedName wanted) {
        return named(wanted.parent(), wanted.name()).filter(entry -> entry.kind() == wanted.kind());
    }

    /** The highest number that the name had before this transaction. */
    long highest(WantedName wanted) {
        loadHighest(Stream.of(wanted));
        return known(highest, wanted).map(Entry::number).orElse(1L);
    }

    /** Loads the entries for the {@code count} numbered names after {@code number}. */
    void prefetchAfter(WantedName wanted, long number, long count) {
        loadByName(keysAfter(wanted, number, count));
    }

    private static Stream<NameKey> keysAfter(WantedName wanted, long number, long count) {
        return LongStream.rangeClosed(number + 1, number + count)
                .mapToObj(next -> new NameKey(wanted.parent(), wanted.numbered(next)));
    }

    /** The entry reaches the database with the next {@link #write}. */
    void save(Entry entry) {
        unwritten.put(entry.id(), entry);
        byName.put(new NameKey(entry.parent(), entry.name()), Optional.of(entry));
        if (entry.kind() != Entry.Kind.RECEIVED) {
            if (entry.given() != null) {
                anyNumbered.put(entry.parent(), Optional.of(entry));
            }
            numbered.remove(new WantedName(entry.parent(), entry.wanted(), entry.kind()));
        }
    }

    void write() {
        entries.save(unwritten.values());
        unwritten.clear();
    }

    /** Loads, in a fixed number of queries, what adding these names in order is likely to need. */
    void prefetch(List<WantedName> names) {
        loadByName(names.stream().map(WantedName::key));
        loadNumbered(names);
        Map<WantedName, Integer> clashes = clashes(names);
        loadHighest(clashes.keySet().stream());
        loadByName(clashes.entrySet().stream()
                .flatMap(clash -> keysAfter(clash.getKey(), highest(clash.getKey()), clash.getValue())));
    }

    private void loadByName(Stream<NameKey> keys) {
        load(
                byName,
                keys.filter(key -> key.parent() <= lastOldId),
                key -> List.of(key.parent(), Names.folded(key.name()), key.name()),
                "parent = v.column2 and is_file in (0, 1) and folded = v.column3 and name = v.column4");
    }

    /** Most folders have no numbered entry at all, which saves a lookup for each name. */
    private void loadNumbered(List<WantedName> names) {
        List<WantedName> open = names.stream()
                .filter(wanted -> wanted.kind() != Entry.Kind.RECEIVED
                        && holderOfKind(wanted).isEmpty())
                .toList();
        load(
                anyNumbered,
                open.stream().map(WantedName::parent).filter(parent -> parent <= lastOldId),
                List::of,
                "parent = v.column2 and received = 0 and given is not null");
        List<WantedName> asked = open.stream()
                .filter(wanted -> known(anyNumbered, wanted.parent()).isPresent())
                .toList();
        if (!numbered.keySet().containsAll(asked)) {
            // Only this lookup can depend on an unwritten entry. save() keeps the others up to date.
            write();
        }
        load(
                numbered,
                asked.stream(),
                wanted -> List.of(wanted.parent(), wanted.name(), wanted.kind() == Entry.Kind.FOLDER ? 0 : 1),
                "parent = v.column2 and received = 0 and given = v.column3 and is_file = v.column4 order by number");
    }

    private void loadHighest(Stream<WantedName> names) {
        load(
                highest,
                names.filter(wanted -> wanted.parent() <= lastOldId),
                wanted -> List.of(wanted.parent(), wanted.kind() == Entry.Kind.RECEIVED ? 1 : 0, wanted.name()),
                "parent = v.column2 and received = v.column3 and given = v.column4 order by number desc");
    }

    private <K> void load(
            Map<K, Optional<Entry>> answers, Stream<K> keys, Function<K, List<Object>> values, String condition) {
        List<K> open = keys.filter(key -> !answers.containsKey(key)).distinct().toList();
        if (!open.isEmpty()) {
            Map<K, Entry> found = entries.firstOfEach(open, values, condition);
            open.forEach(key -> answers.put(key, Optional.ofNullable(found.get(key))));
        }
    }

    private static <K> Optional<Entry> known(Map<K, Optional<Entry>> answers, K key) {
        return answers.getOrDefault(key, Optional.empty());
    }

    /** Predicts how many numbers {@link NameAllocator} will need for each name. A wrong guess costs only time. */
    private Map<WantedName, Integer> clashes(List<WantedName> names) {
        Map<WantedName, Integer> clashes = new HashMap<>();
        Map<NameKey, Entry.Kind> taken = new HashMap<>();
        Set<WantedName> entered = new HashSet<>();
        for (WantedName wanted : names) {
            if (same(wanted).isPresent() || (!entered.add(wanted) && wanted.kind() != Entry.Kind.RECEIVED)) {
                continue;
            }
            Entry.Kind holder = taken.putIfAbsent(wanted.key(), wanted.kind());
            holder = named(wanted.parent(), wanted.name()).map(Entry::kind).orElse(holder);
            if (holder != null) {
                Entry.Kind yielding = wanted.kind().displaces(holder) ? holder : wanted.kind();
                clashes.merge(new WantedName(wanted.parent(), wanted.name(), yielding), 1, Integer::sum);
            }
        }
        return clashes;
    }
}
