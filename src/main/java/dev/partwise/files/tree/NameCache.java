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

    private final Map<Place, Optional<Entry>> holders = new HashMap<>();
    private final Map<Long, Optional<Entry>> anyNumbered = new HashMap<>();
    private final Map<Claim, Optional<Entry>> numbered = new HashMap<>();
    private final Map<Claim, Optional<Entry>> highest = new HashMap<>();

    /** By id. An entry that changes again keeps its position, so it frees a name before another takes it. */
    private final Map<Long, Entry> unwritten = new LinkedHashMap<>();

    record Place(long parent, String name) {}

    /** A name that an entry of this kind wants. */
    record Claim(long parent, String name, Entry.Kind kind) {
        Place place() {
            return new Place(parent, name);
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
        Place place = new Place(parent, name);
        loadHolders(Stream.of(place));
        return known(holders, place);
    }

    /** The folder or own file that has this name, or a numbered form of it. Received files never share an entry. */
    Optional<Entry> same(Claim claim) {
        if (claim.kind() == Entry.Kind.RECEIVED) {
            return Optional.empty();
        }
        loadNumbered(List.of(claim));
        return holderOfKind(claim).or(() -> known(numbered, claim));
    }

    private Optional<Entry> holderOfKind(Claim claim) {
        return named(claim.parent(), claim.name()).filter(entry -> entry.kind() == claim.kind());
    }

    /** The highest number that the name had before this transaction. */
    long highest(Claim claim) {
        loadHighest(Stream.of(claim));
        return known(highest, claim).map(Entry::number).orElse(1L);
    }

    /** Loads the entries for the {@code count} numbered names after {@code number}. */
    void askAfter(Claim claim, long number, long count) {
        loadHolders(placesAfter(claim, number, count));
    }

    private static Stream<Place> placesAfter(Claim claim, long number, long count) {
        return LongStream.rangeClosed(number + 1, number + count)
                .mapToObj(next -> new Place(claim.parent(), claim.numbered(next)));
    }

    /** The entry reaches the database with the next {@link #write}. */
    void save(Entry entry) {
        unwritten.put(entry.id(), entry);
        holders.put(new Place(entry.parent(), entry.name()), Optional.of(entry));
        if (entry.kind() != Entry.Kind.RECEIVED) {
            if (entry.given() != null) {
                anyNumbered.put(entry.parent(), Optional.of(entry));
            }
            numbered.remove(new Claim(entry.parent(), entry.wanted(), entry.kind()));
        }
    }

    void write() {
        entries.save(unwritten.values());
        unwritten.clear();
    }

    /** Loads, in a fixed number of queries, what adding these names in order is likely to need. */
    void foresee(List<Claim> claims) {
        loadHolders(claims.stream().map(Claim::place));
        loadNumbered(claims);
        Map<Claim, Integer> clashes = clashes(claims);
        loadHighest(clashes.keySet().stream());
        loadHolders(clashes.entrySet().stream()
                .flatMap(clash -> placesAfter(clash.getKey(), highest(clash.getKey()), clash.getValue())));
    }

    private void loadHolders(Stream<Place> places) {
        load(
                holders,
                places.filter(place -> place.parent() <= lastOldId),
                place -> List.of(place.parent(), Names.folded(place.name()), place.name()),
                "parent = v.column2 and is_file in (0, 1) and folded = v.column3 and name = v.column4");
    }

    /** Most folders have no numbered entry at all, which saves a lookup for each name. */
    private void loadNumbered(List<Claim> claims) {
        List<Claim> open = claims.stream()
                .filter(claim -> claim.kind() != Entry.Kind.RECEIVED
                        && holderOfKind(claim).isEmpty())
                .toList();
        load(
                anyNumbered,
                open.stream().map(Claim::parent).filter(parent -> parent <= lastOldId),
                List::of,
                "parent = v.column2 and received = 0 and given is not null");
        List<Claim> asked = open.stream()
                .filter(claim -> known(anyNumbered, claim.parent()).isPresent())
                .toList();
        if (!numbered.keySet().containsAll(asked)) {
            // Only this lookup can depend on an unwritten entry. save() keeps the others up to date.
            write();
        }
        load(
                numbered,
                asked.stream(),
                claim -> List.of(claim.parent(), claim.name(), claim.kind() == Entry.Kind.FOLDER ? 0 : 1),
                "parent = v.column2 and received = 0 and given = v.column3 and is_file = v.column4 order by number");
    }

    private void loadHighest(Stream<Claim> claims) {
        load(
                highest,
                claims.filter(claim -> claim.parent() <= lastOldId),
                claim -> List.of(claim.parent(), claim.kind() == Entry.Kind.RECEIVED ? 1 : 0, claim.name()),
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
    private Map<Claim, Integer> clashes(List<Claim> claims) {
        Map<Claim, Integer> clashes = new HashMap<>();
        Map<Place, Entry.Kind> taken = new HashMap<>();
        Set<Claim> entered = new HashSet<>();
        for (Claim claim : claims) {
            if (same(claim).isPresent() || (!entered.add(claim) && claim.kind() != Entry.Kind.RECEIVED)) {
                continue;
            }
            Entry.Kind holder = taken.putIfAbsent(claim.place(), claim.kind());
            holder = named(claim.parent(), claim.name()).map(Entry::kind).orElse(holder);
            if (holder != null) {
                Entry.Kind yielding = claim.kind().displaces(holder) ? holder : claim.kind();
                clashes.merge(new Claim(claim.parent(), claim.name(), yielding), 1, Integer::sum);
            }
        }
        return clashes;
    }
}
