package dev.partwise.files.folder;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Listing;
import dev.partwise.files.tree.Order;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.io.Memory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.springframework.stereotype.Component;

/**
 * Finds the file that follows another in its folder. By name that is one step in an index. No index has the size or the
 * date of an entry's current version, so in those orders one read of the folder is kept for the next steps, for as long as
 * the space does not change.
 */
@Component
public final class Neighbours {
    private static final int STEPS = 500;

    /** Bounds how long a change goes unnoticed that leaves no mark, such as a newly stated modification time. */
    private static final Duration KEPT = Duration.ofMinutes(5);

    private final Tree tree;
    private final Listing listing;
    private final Changes changes;
    private final Cache<Key, Run> runs =
            Caffeine.newBuilder().maximumSize(100).expireAfterWrite(KEPT).build();

    private record Key(long folder, Order.By by) {}

    /** Consecutive entries in ascending order, with {@link #END} where the folder ends. */
    private record Run(Changes.Mark asOf, List<Long> entries) {
        static final long END = 0;

        Optional<Long> after(Item file, boolean descending) {
            int at = entries.indexOf(file.entry().id());
            int next = descending ? at - 1 : at + 1;
            return at < 0 || next < 0 || next == entries.size() ? Optional.empty() : Optional.of(entries.get(next));
        }
    }

    Neighbours(Tree tree, Listing listing, Changes changes) {
        this.tree = tree;
        this.listing = listing;
        this.changes = changes;
    }

    /** Empty for the last file. */
    public Optional<Item> after(String owner, Item folder, Order order, Item file) {
        if (order.by() != Order.By.NAME) {
            Key key = new Key(folder.entry().id(), order.by());
            Run run = runs.getIfPresent(key);
            if (run == null || run.after(file, order.descending()).isEmpty() || changes.anySince(owner, run.asOf())) {
                run = read(owner, folder, new Order(order.by(), false), file);
                runs.put(key, run);
            }
            long next = run.after(file, order.descending()).orElseThrow();
            Optional<Item> found = next == Run.END ? Optional.empty() : tree.byId(next);
            if (next == Run.END || found.isPresent()) {
                return found;
            }
            // That file has expired since.
            runs.invalidate(key);
        }
        return listing.filesAfter(folder, order, file, 1).stream().findFirst();
    }

    private Run read(String owner, Item folder, Order ascending, Item file) {
        Changes.Mark asOf = changes.mark(owner);
        List<Long> entries = side(folder, ascending.reversed(), file);
        Collections.reverse(entries);
        entries.add(file.entry().id());
        entries.addAll(side(folder, ascending, file));
        return new Run(asOf, entries);
    }

    private List<Long> side(Item folder, Order order, Item file) {
        List<Long> ids = new ArrayList<>();
        try (Memory.Scope scope = Memory.current().scope()) {
            listing.filesAfter(folder, order, file, STEPS)
                    .forEach(item -> ids.add(item.entry().id()));
        }
        if (ids.size() < STEPS) {
            ids.add(Run.END);
        }
        return ids;
    }
}
