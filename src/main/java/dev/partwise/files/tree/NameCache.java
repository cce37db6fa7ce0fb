package dev.partwise.files.tree;

import dev.partwise.platform.db.Lookup;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What one write knows of the names in folders. Questions that are asked before any answer is read share a round trip,
 * and none is asked twice.
 */
final class NameCache {
    private final Entries entries;
    /** All ids above this one are of this write, so what is in those folders is known. */
    private final long lastOldId;

    private final Map<Place, Lookup<Optional<Entry>>> holders = new HashMap<>();
    private final Map<Long, Lookup<Boolean>> withNumbered = new HashMap<>();
    private final Map<Claim, Lookup<Optional<Entry>>> numbered = new HashMap<>();
    private final Map<Claim, Lookup<Long>> highest = new HashMap<>();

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

    Lookup<Optional<Entry>> named(long parent, String name) {
        return holders.computeIfAbsent(
                new Place(parent, name),
                place -> parent > lastOldId ? Lookup.of(Optional.empty()) : entries.named(parent, name));
    }

    /** The folder or the own file that has the name, or got a number for it. Received files share no entry. */
    Lookup<Optional<Entry>> same(Claim claim) {
        if (claim.kind() == Entry.Kind.RECEIVED) {
            return Lookup.of(Optional.empty());
        }
        Optional<Entry> holder =
                named(claim.parent(), claim.name()).get().filter(entry -> entry.kind() == claim.kind());
        return holder.isPresent() || !hasNumbered(claim.parent()).get()
                ? Lookup.of(holder)
                : numbered.computeIfAbsent(
                        claim, first -> entries.numbered(claim.parent(), claim.name(), claim.kind()));
    }

    private Lookup<Boolean> hasNumbered(long parent) {
        return withNumbered.computeIfAbsent(
                parent, folder -> folder > lastOldId ? Lookup.of(false) : entries.hasNumbered(folder));
    }

    /** The highest number that the name had before this write. */
    Lookup<Long> highest(Claim claim) {
        return highest.computeIfAbsent(
                claim,
                first -> claim.parent() > lastOldId
                        ? Lookup.of(1L)
                        : entries.highestNumber(claim.parent(), claim.name(), claim.kind()));
    }

    /** Asks who has the names with the next so many numbers. */
    void askAfter(Claim claim, long number, long count) {
        for (long next = number + 1; next <= number + count; next++) {
            named(claim.parent(), claim.numbered(next));
        }
    }

    void saved(Entry entry) {
        holders.put(new Place(entry.parent(), entry.name()), Lookup.of(Optional.of(entry)));
        if (entry.kind() != Entry.Kind.RECEIVED) {
            if (entry.given() != null) {
                withNumbered.put(entry.parent(), Lookup.of(true));
            }
            numbered.remove(new Claim(entry.parent(), entry.wanted(), entry.kind()));
        }
    }

    /** Asks, in a few round trips however many they are, all that entering these in their order is likely to ask. */
    void foresee(List<Claim> claims) {
        for (Claim claim : claims) {
            named(claim.parent(), claim.name());
            hasNumbered(claim.parent());
        }
        claims.forEach(this::same);
        Map<Claim, Integer> clashes = clashes(claims);
        clashes.keySet().forEach(this::highest);
        clashes.forEach((claim, count) -> askAfter(claim, highest(claim).get(), count));
    }

    /** How many numbers each name will need. It follows the rules of {@link NameAllocator}, and a miss costs only time. */
    private Map<Claim, Integer> clashes(List<Claim> claims) {
        Map<Claim, Integer> clashes = new HashMap<>();
        Map<Place, Entry.Kind> taken = new HashMap<>();
        Set<Claim> entered = new HashSet<>();
        for (Claim claim : claims) {
            if (same(claim).get().isPresent() || (!entered.add(claim) && claim.kind() != Entry.Kind.RECEIVED)) {
                continue;
            }
            Entry.Kind holder = taken.putIfAbsent(claim.place(), claim.kind());
            holder = named(claim.parent(), claim.name()).get().map(Entry::kind).orElse(holder);
            if (holder != null) {
                Entry.Kind yielding = claim.kind().displaces(holder) ? holder : claim.kind();
                clashes.merge(new Claim(claim.parent(), claim.name(), yielding), 1, Integer::sum);
            }
        }
        return clashes;
    }
}
