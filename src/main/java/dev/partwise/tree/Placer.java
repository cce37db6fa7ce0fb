package dev.partwise.tree;

import dev.partwise.db.Lookup;
import dev.partwise.db.Rows;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Makes entries within one write, each under a name that is free. It remembers what it has looked up. */
public final class Placer {
    private final Entries entries;
    private final long top;
    private final Map<Place, Optional<Entry>> known = new HashMap<>();
    private final Map<Long, Boolean> withNumbered = new HashMap<>();
    private final Map<Place, Long> numbers = new HashMap<>();
    /** All ids above this one are of this write, so what is in those folders is known. */
    private final long lastOldId;

    private long lastId;

    private record Place(long parent, String name) {}

    Placer(Entries entries, long top, long lastId) {
        this.entries = entries;
        this.top = top;
        this.lastOldId = Math.max(top, lastId);
        this.lastId = lastOldId;
    }

    long lastId() {
        return lastId;
    }

    public Entry top() {
        return Entry.top(top);
    }

    /** Looks up a level of all these paths at a time, which spares a round trip for each name. */
    void foresee(List<List<String>> paths) {
        long[] parents = new long[paths.size()];
        Arrays.fill(parents, top);
        for (int level = 0; Arrays.stream(parents).anyMatch(parent -> parent != 0); level++) {
            Map<Place, Lookup<Optional<Entry>>> names = new HashMap<>();
            Map<Long, Lookup<Boolean>> numbered = new HashMap<>();
            for (int i = 0; i < parents.length; i++) {
                if (parents[i] != 0) {
                    names.computeIfAbsent(
                            new Place(parents[i], paths.get(i).get(level)),
                            place -> entries.named(place.parent(), place.name()));
                    numbered.computeIfAbsent(parents[i], entries::hasNumbered);
                }
            }
            names.forEach((place, entry) -> known.put(place, entry.get()));
            numbered.forEach((parent, has) -> withNumbered.put(parent, has.get()));
            for (int i = 0; i < parents.length; i++) {
                if (parents[i] != 0) {
                    parents[i] = level + 1 == paths.get(i).size()
                            ? 0
                            : named(parents[i], paths.get(i).get(level))
                                    .filter(Entry::isFolder)
                                    .map(Entry::id)
                                    .orElse(0L);
                }
            }
        }
    }

    /** The entry of which a file with these names is a version. */
    Entry place(List<String> names, boolean received, Instant time) {
        long parent = top;
        for (String name : names.subList(0, names.size() - 1)) {
            parent = enter(parent, name, Entry.Kind.FOLDER, time).id();
        }
        return enter(parent, names.get(names.size() - 1), Entry.Kind.of(received), time);
    }

    /**
     * Finds or makes the folder or the own file of that name, or makes a received one. Whatever comes second gets a
     * number, but a stranger's file must not pass for the owner's, and so makes way for it.
     */
    private Entry enter(long parent, String name, Entry.Kind kind, Instant time) {
        Optional<Entry> holder = named(parent, name);
        Optional<Entry> same = kind == Entry.Kind.RECEIVED
                ? Optional.empty()
                : holder.filter(entry -> entry.kind() == kind)
                        .or(() -> hasNumbered(parent) ? entries.numbered(parent, name, kind) : Optional.empty());
        if (same.isPresent()) {
            return same.get();
        }
        Entry entry = Entry.plain(++lastId, parent, kind, name, time);
        if (holder.isPresent()) {
            if (kind != Entry.Kind.OWN || holder.get().kind() != Entry.Kind.RECEIVED) {
                return number(entry);
            }
            number(holder.get());
        }
        return save(entry);
    }

    /** Finds or makes the like of another catalog's {@linkplain Entries#lineage line} of entries, with their names where those are free. */
    public Entry adopt(List<Entry> line) {
        Entry own = top();
        for (Entry other : line) {
            own = named(own.id(), other.name()).isPresent()
                    ? enter(own.id(), other.name(), other.kind(), other.createdAt())
                    : save(new Entry(
                            ++lastId,
                            own.id(),
                            other.kind(),
                            other.name(),
                            other.given(),
                            other.number(),
                            other.createdAt()));
        }
        return own;
    }

    /** A new entry under a name that is known to be free. */
    public Entry add(long parent, String name, Entry.Kind kind) {
        return save(Entry.plain(++lastId, parent, kind, name, Rows.now()));
    }

    /** A new file beside this one, under the next number. Later files at the first one's path do not join it. */
    public Entry beside(Entry entry, boolean received) {
        Entry numbered =
                number(Entry.plain(++lastId, entry.parent(), Entry.Kind.of(received), entry.name(), Rows.now()));
        return save(Entry.plain(numbered.id(), entry.parent(), numbered.kind(), numbered.name(), numbered.createdAt()));
    }

    private Entry number(Entry entry) {
        String given = entry.wanted();
        Place place = new Place(entry.parent(), given);
        long number =
                numbers.computeIfAbsent(place, first -> entries.highestNumber(entry.parent(), given, entry.kind()));
        String name;
        do {
            name = Names.numbered(given, ++number, !entry.isFolder());
        } while (named(entry.parent(), name).isPresent());
        numbers.put(place, number);
        return save(new Entry(entry.id(), entry.parent(), entry.kind(), name, given, number, entry.createdAt()));
    }

    private Entry save(Entry entry) {
        entries.save(entry);
        if (entry.given() != null && entry.kind() != Entry.Kind.RECEIVED) {
            withNumbered.put(entry.parent(), true);
        }
        known.put(new Place(entry.parent(), entry.name()), Optional.of(entry));
        return entry;
    }

    private Optional<Entry> named(long parent, String name) {
        return known.computeIfAbsent(
                new Place(parent, name),
                place -> parent > lastOldId
                        ? Optional.empty()
                        : entries.named(parent, name).get());
    }

    private boolean hasNumbered(long parent) {
        return withNumbered.computeIfAbsent(
                parent,
                folder -> folder <= lastOldId && entries.hasNumbered(folder).get());
    }
}
