package dev.partwise.links.share;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Which bytes of a download have been sent, as half-open ranges that do not touch. */
record SentRanges(NavigableMap<Long, Long> endsByStart) {
    /** Reads what {@link #text} wrote. */
    static SentRanges parse(String text) {
        SentRanges ranges = new SentRanges(new TreeMap<>());
        for (String range : text.isEmpty() ? new String[0] : text.split(" ", -1)) {
            String[] ends = range.split("-", 2);
            ranges.add(Long.parseLong(ends[0]), Long.parseLong(ends[1]));
        }
        return ranges;
    }

    void add(long start, long end) {
        Map.Entry<Long, Long> before = endsByStart.floorEntry(start);
        long from = before != null && before.getValue() >= start ? before.getKey() : start;
        Map<Long, Long> touched = endsByStart.subMap(from, true, end, true);
        long to = touched.values().stream().reduce(end, Math::max);
        touched.clear();
        endsByStart.put(from, to);
    }

    boolean covers(long size) {
        return endsByStart.getOrDefault(0L, -1L) >= size;
    }

    String text() {
        return endsByStart.entrySet().stream()
                .map(range -> range.getKey() + "-" + range.getValue())
                .collect(Collectors.joining(" "));
    }
}
