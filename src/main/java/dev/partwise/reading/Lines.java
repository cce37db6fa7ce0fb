package dev.partwise.reading;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.io.Memory;
import dev.partwise.problem.Code;
import dev.partwise.problem.Problem;
import dev.partwise.reading.source.Span;
import dev.partwise.reading.source.Text;
import dev.partwise.reading.source.TextReader;
import dev.partwise.settings.Sizes;
import java.io.IOException;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.ObjLongConsumer;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;

/** The reading of lines, filtered and sorted if asked. */
final class Lines {
    private static final long SORTED_BYTES = 32 << 20;
    private static final int SORTED_LINES = 1_000_000;
    private static final long PER_LINE = 32;

    /** One sort at a time bounds the memory, and callers who wait for the same one share it. */
    private final ReentrantLock sorting = new ReentrantLock();

    private SoftReference<@Nullable Sorted> latest = new SoftReference<>(null);

    private record Sorted(List<Object> key, List<byte[]> lines) {}

    void write(Text text, Span span, Map<String, String> parameters, JsonGenerator out) throws IOException {
        String contains = parameters.getOrDefault("contains", "");
        String sort = parameters.getOrDefault("sort", "").toLowerCase(Locale.ROOT);
        switch (sort) {
            case "" -> inOrder(text, span, contains, out);
            case "asc", "desc" -> sorted(text, span, contains, sort.equals("desc"), out);
            default ->
                throw Code.INVALID_REQUEST.problem("sort is " + Problem.quote(sort) + ", but can be asc or desc.");
        }
    }

    private static void inOrder(Text text, Span span, String contains, JsonGenerator out) throws IOException {
        long total = text.once(
                List.of("lines", DigestUtils.sha256Hex(contains)),
                Long.class,
                () -> scan(text, contains, Long.MAX_VALUE, (line, index) -> {}));
        span.describe(total, out);
        out.writeArrayPropertyStart("lines");
        scan(text, contains, span.end(), (line, index) -> {
            if (span.holds(index)) {
                out.writeString(line);
            }
        });
        out.writeEndArray();
    }

    private void sorted(Text text, Span span, String contains, boolean descending, JsonGenerator out)
            throws IOException {
        sorting.lock();
        try {
            Sorted sorted = latest.get();
            if (sorted == null || !sorted.key().equals(text.key(contains))) {
                latest.clear();
                sorted = new Sorted(text.key(contains), sort(text, contains));
                latest = new SoftReference<>(sorted);
            }
            int total = sorted.lines().size();
            span.describe(total, out);
            out.writeArrayPropertyStart("lines");
            for (long i = span.offset(); i < Math.min(total, span.end()); i++) {
                out.writeString(new String(sorted.lines().get((int) (descending ? total - 1 - i : i)), UTF_8));
            }
            out.writeEndArray();
        } finally {
            sorting.unlock();
        }
    }

    /** As UTF-8, which is compact and whose byte order is that of the code points. */
    private static List<byte[]> sort(Text text, String contains) throws IOException {
        List<byte[]> lines = new ArrayList<>();
        Memory memory = Memory.current();
        AtomicLong size = new AtomicLong();
        scan(text, contains, Long.MAX_VALUE, (line, index) -> {
            byte[] bytes = line.getBytes(UTF_8);
            if (size.addAndGet(bytes.length) > SORTED_BYTES || index == SORTED_LINES) {
                throw Code.TOO_LARGE.problem("At most " + Sizes.format(SORTED_BYTES) + " and " + SORTED_LINES
                        + " lines can be sorted. Narrow them with contains=, or leave sort out.");
            }
            memory.drawAtMost(bytes.length + PER_LINE);
            lines.add(bytes);
        });
        lines.sort(Arrays::compareUnsigned);
        return lines;
    }

    /** Hands on at most that many matching lines, and returns how many it did. */
    private static long scan(Text text, String contains, long most, ObjLongConsumer<String> action) throws IOException {
        long count = 0;
        try (TextReader in = text.open()) {
            for (String line; count < most && (line = in.readLine()) != null; ) {
                if (line.contains(contains)) {
                    action.accept(line, count++);
                }
            }
        }
        return count;
    }
}
