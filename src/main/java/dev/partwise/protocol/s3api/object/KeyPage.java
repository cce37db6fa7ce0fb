package dev.partwise.protocol.s3api.object;

import dev.partwise.files.tree.KeyOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Collects one page of keys that arrive in byte order, and rolls those with a delimiter up into common prefixes. */
public final class KeyPage<T> {
    /** Sorts after every other character. */
    private static final String LAST = Character.toString(Character.MAX_CODE_POINT);

    private final String prefix;
    private final String delimiter;
    private final String marker;
    private final int limit;
    private final List<T> items = new ArrayList<>();
    private final List<String> prefixes = new ArrayList<>();
    private String last = "";
    private String position;
    private boolean truncated;

    /** The page begins after the marker. */
    public KeyPage(String prefix, String delimiter, String marker, int limit) {
        this.prefix = prefix;
        this.delimiter = delimiter;
        this.marker = marker;
        this.limit = limit;
        this.position = marker;
    }

    public String prefix() {
        return prefix;
    }

    /** No key up to this one is wanted. After a common prefix it lies beyond all keys that share it. */
    public String position() {
        return position;
    }

    /** The common prefix for which all keys that start like this stand, if there is one. */
    public @Nullable String commonPrefix(String key) {
        int at = delimiter.isEmpty() ? -1 : key.indexOf(delimiter, prefix.length());
        return at < 0 ? null : key.substring(0, at + delimiter.length());
    }

    /** Takes the next key, which must have the prefix. */
    public void add(String key, T item) {
        String common = commonPrefix(key);
        if (common != null && (common.equals(last) || KeyOrder.BYTES.compare(common, marker) <= 0)) {
            position =
                    Stream.of(position, key, common + LAST).max(KeyOrder.BYTES).orElseThrow();
        } else if (room() == 0) {
            truncated = true;
        } else if (common == null) {
            items.add(item);
            last = key;
            position = key;
        } else {
            prefixes.add(common);
            last = common;
            position = common + LAST;
        }
    }

    public int room() {
        return limit - items.size() - prefixes.size();
    }

    /** Whether no further key can change it. As at Amazon, a page of none is not truncated. */
    public boolean isDone() {
        return truncated || limit == 0;
    }

    public boolean isTruncated() {
        return truncated;
    }

    public List<T> items() {
        return items;
    }

    public List<String> prefixes() {
        return prefixes;
    }

    /** The marker of the next page. */
    public String last() {
        return last;
    }
}
