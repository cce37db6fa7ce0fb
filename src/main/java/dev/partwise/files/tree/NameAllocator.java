package dev.partwise.files.tree;

import dev.partwise.files.tree.NameCache.NameKey;
import dev.partwise.files.tree.NameCache.WantedName;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Creates entries with unique names within one transaction. {@link #write} inserts their rows together. */
public final class NameAllocator {

    private final long top;
    private final Instant now;
    private final NameCache cache;
    private final Map<NameKey, Long> numbers = new HashMap<>();

    private long lastId;

    /** A file that needs an entry. */
    record NewFile(List<String> names, boolean received) {}

    NameAllocator(Entries entries, long top, long lastId, Instant now) {
        this.now = now;

        this.top = top;
        this.lastId = Math.max(top, lastId);
        this.cache = new NameCache(entries, this.lastId);
    }

    long lastId() {
        return lastId;
    }

    public Entry top() {
        return Entry.top(top);
    }

    /** Inserts the new entries. {@link TreeIndexer#withAllocator} calls it last; call it earlier if SQL needs them. */
    public void write() {
        cache.write();
    }

    /** Loads the names of all these paths one level at a time, which saves a round trip for each name. */
    void prefetch(List<NewFile> files) {
        List<Step> steps = files.stream().map(file -> new Step(file, top, 0)).toList();
        while (!steps.isEmpty()) {
            cache.prefetch(steps.stream().map(Step::wanted).toList());
            steps = steps.stream()
                    .filter(step -> !step.isLast())
                    .flatMap(step -> cache.same(step.wanted()).stream()
                            .map(folder -> new Step(step.file(), folder.id(), step.level() + 1)))
                    .toList();
        }
    }

    private record Step(NewFile file, long parent, int level) {
        boolean isLast() {
            return level == file.names().size() - 1;
        }

        WantedName wanted() {
            return new WantedName(
                    parent, file.names().get(level), isLast() ? Entry.Kind.of(file.received()) : Entry.Kind.FOLDER);
        }
    }

    /** Finds or creates the entry of which the file is a version, with its folders. */
    Entry place(NewFile file, Instant time) {
        List<String> names = file.names();
        long parent = top;
        for (String name : names.subList(0, names.size() - 1)) {
            parent = findOrCreate(parent, name, Entry.Kind.FOLDER, time).id();
        }
        return findOrCreate(parent, names.get(names.size() - 1), Entry.Kind.of(file.received()), time);
    }

    /** Reuses the folder or own file of that name, or creates an entry. In a clash, one of the two gets a number. */
    private Entry findOrCreate(long parent, String name, Entry.Kind kind, Instant time) {
        Optional<Entry> holder = cache.named(parent, name);
        Optional<Entry> same = cache.same(new WantedName(parent, name, kind));
        if (same.isPresent()) {
            return same.get();
        }
        Entry entry = Entry.plain(++lastId, parent, kind, name, time);
        if (holder.isPresent()) {
            if (!kind.displaces(holder.get().kind())) {
                return number(entry);
            }
            number(holder.get());
        }
        return save(entry);
    }

    /** A new entry under a name that is known to be free. */
    public Entry add(long parent, String name, Entry.Kind kind) {
        return save(Entry.plain(++lastId, parent, kind, name, now));
    }

    /** A new entry with this one's name and the next number. Later files at the original path do not join it. */
    public Entry beside(Entry entry, boolean received) {
        Entry numbered = number(Entry.plain(++lastId, entry.parent(), Entry.Kind.of(received), entry.name(), now));
        return save(Entry.plain(numbered.id(), entry.parent(), numbered.kind(), numbered.name(), numbered.createdAt()));
    }

    private Entry number(Entry entry) {
        WantedName wanted = new WantedName(entry.parent(), entry.wanted(), entry.kind());
        long before = numbers.computeIfAbsent(wanted.key(), first -> cache.highest(wanted));
        long number = before + 1;
        for (; cache.named(wanted.parent(), wanted.numbered(number)).isPresent(); number++) {
            // Uploaded names can have numbers already, so each query looks twice as far ahead.
            if (Long.bitCount(number - before) == 1) {
                cache.prefetchAfter(wanted, number, number - before);
            }
        }
        numbers.put(wanted.key(), number);
        return save(new Entry(
                entry.id(),
                wanted.parent(),
                wanted.kind(),
                wanted.numbered(number),
                wanted.name(),
                number,
                entry.createdAt()));
    }

    private Entry save(Entry entry) {
        cache.save(entry);
        return entry;
    }
}
