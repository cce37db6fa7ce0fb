package dev.partwise.protocol.s3api.object;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.tree.Entry;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.KeyOrder;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.error.Problem;
import dev.partwise.protocol.s3api.http.S3Error;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Finds buckets, which are the top folders of a space, and the objects in them. */
@Component
public final class Buckets {
    private static final int SMALLEST_BATCH = 8;
    private static final int FIRST_BATCH = 128;

    private final Tree tree;
    private final KeyOrder order;
    private final ObjectRows rows;

    Buckets(Tree tree, KeyOrder order, ObjectRows rows) {
        this.tree = tree;
        this.order = order;
        this.rows = rows;
    }

    public Item get(String space, String bucket) {
        return folder(space, bucket)
                .filter(folder -> !bucket.isEmpty() && !bucket.contains("/"))
                .orElseThrow(() -> S3Error.NoSuchBucket.because(
                        "There is no bucket " + Problem.quote(bucket) + " in the key's space."));
    }

    /** The tree shortens a path that is too long, and a key must not find another's object that way. */
    private Optional<Item> folder(String space, String path) {
        return tree.findFolder(space, path).filter(folder -> folder.path().equals(path));
    }

    /** Up to that many whose names are not before {@code from}. */
    public List<Item> all(String space, String from, int limit) {
        return order.folders(tree.top(space), from, limit);
    }

    /** Empty also if there is no such bucket. */
    public Optional<S3Object> find(String space, String bucket, String key) {
        String path = ObjectKeys.path(bucket, key);
        if (ObjectKeys.isFolder(key)) {
            return folder(space, path)
                    .filter(folder -> folder.entry().kind() == Entry.Kind.FOLDER)
                    .flatMap(folder -> rows.ofFolder(folder)
                            .or(() -> isEmpty(folder) ? Optional.of(Map.of()) : Optional.empty())
                            .map(headers -> new S3Object(
                                    key,
                                    folder,
                                    new ObjectInfo(ObjectInfo.EMPTY_ETAG, headers, null),
                                    tree.lastMove(folder))));
        }
        return findFile(space, path)
                .map(file -> new S3Object(key, file, rows.of(file.shownFile()), tree.lastMove(file)));
    }

    Optional<Item> findFile(String space, String path) {
        return tree.findFile(space, path).filter(file -> file.path().equals(path));
    }

    public S3Object object(String space, String bucket, String key) {
        return find(space, bucket, key).orElseThrow(() -> {
            get(space, bucket);
            return S3Error.NoSuchKey.because("There is no key " + Problem.quote(key) + " in the bucket.");
        });
    }

    /** Whether no key is below it. */
    boolean isEmpty(Item folder) {
        KeyPage<Item> page = new KeyPage<>("", "/", "", 1);
        return !new Walk(page).children(folder, "");
    }

    /** Fills the page, and returns its objects. It reads about as many rows as it lists, however many the bucket has. */
    public List<S3Object> list(String space, Item bucket, KeyPage<Item> page) {
        String base = page.prefix().substring(0, page.prefix().lastIndexOf('/') + 1);
        Walk walk = new Walk(page);
        Item start = base.isEmpty()
                ? bucket
                : folder(space, ObjectKeys.path(bucket.path(), base)).orElse(null);
        if (start == null) {
            return List.of();
        }
        walk.moves.put(start.entry().parent(), tree.lastMove(start));
        if (base.isEmpty()) {
            walk.children(start, "");
        } else {
            walk.folder(start, base);
        }
        Map<String, ObjectInfo> infos = rows.forListing(page.items().stream()
                .filter(item -> !item.isFolder())
                .map(Item::shownFile)
                .toList());
        return page.items().stream()
                .map(item -> new S3Object(
                        item.path().substring(bucket.path().length() + 1) + (item.isFolder() ? "/" : ""),
                        item,
                        item.isFolder()
                                ? new ObjectInfo(ObjectInfo.EMPTY_ETAG, Map.of(), null)
                                : requireNonNull(infos.get(item.shownFile().id())),
                        walk.lastMove(item)))
                .toList();
    }

    /**
     * Walks the tree depth first. A folder is a key of its own if it was stored as one, or if it was made another way and
     * has no key below it. Both methods return whether they met a key.
     */
    private final class Walk {
        private final KeyPage<Item> page;
        /** {@link Tree#lastMove} by the id of each folder that it has entered. */
        private final Map<Long, Long> moves = new HashMap<>();

        Walk(KeyPage<Item> page) {
            this.page = page;
        }

        long lastMove(Item item) {
            return Math.max(
                    item.entry().movedAt(), moves.getOrDefault(item.entry().parent(), 0L));
        }

        boolean folder(Item folder, String key) {
            boolean mayBeKey = folder.entry().kind() == Entry.Kind.FOLDER
                    && key.startsWith(page.prefix())
                    && isWanted(key)
                    && !page.isDone();
            boolean marked = mayBeKey && rows.ofFolder(folder).isPresent();
            if (marked) {
                page.add(key, folder);
            }
            if (children(folder, key) || marked) {
                return true;
            }
            if (mayBeKey) {
                page.add(key, folder);
            }
            return mayBeKey;
        }

        boolean children(Item folder, String base) {
            moves.put(folder.entry().id(), lastMove(folder));
            boolean met = false;
            String next = page.prefix().length() > base.length() ? page.prefix().substring(base.length()) : "";
            for (int size = FIRST_BATCH; !page.isDone() && isOpen(base); ) {
                // A position below a child continues in that child.
                String position = page.position().startsWith(base)
                        ? page.position().substring(base.length()).replaceFirst("(?s)/.*", "/")
                        : "";
                int asked = Math.min(size, page.room() + 2);
                List<KeyOrder.Child> batch = order.children(
                        folder, Stream.of(next, position).max(KeyOrder.BYTES).orElseThrow(), asked);
                int used = 0;
                for (KeyOrder.Child child : batch) {
                    String key = base + child.key();
                    if (page.isDone() || !key.startsWith(page.prefix())) {
                        return met;
                    }
                    if (child.item().isFolder() ? isOpen(key) : isWanted(key)) {
                        used++;
                        met |= visit(child, key);
                    }
                    next = child.key() + '\1';
                }
                if (batch.size() < asked) {
                    break;
                }
                // Rows that a common prefix skips were read in vain, so the next batch is smaller.
                size = Math.max(SMALLEST_BATCH, 4 * used);
            }
            return met;
        }

        private boolean visit(KeyOrder.Child child, String key) {
            boolean shows = child.hasFile() || child.item().entry().kind() == Entry.Kind.FOLDER;
            if (child.item().isFolder() && !(shows && page.commonPrefix(key) != null)) {
                return folder(child.item(), key);
            }
            page.add(key, child.item());
            return true;
        }

        private boolean isWanted(String key) {
            return KeyOrder.BYTES.compare(key, page.position()) > 0;
        }

        /** Whether a key that starts like this can still be wanted. */
        private boolean isOpen(String start) {
            return page.position().startsWith(start) || isWanted(start);
        }
    }
}
