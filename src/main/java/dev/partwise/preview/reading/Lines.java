package dev.partwise.preview.reading;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.settings.Sizes;
import dev.partwise.preview.source.OffsetIndex;
import dev.partwise.preview.source.Span;
import dev.partwise.preview.source.Text;
import dev.partwise.preview.source.TextReader;
import java.io.IOException;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Semaphore;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;

/** Reads a file as lines, optionally filtered and sorted. */
final class Lines {
    private static final long SORTED_BYTES = 32 << 20;
    private static final int SORTED_LINES = 1_000_000;
    private static final long PER_LINE = 32;

    /** One large sort at a time bounds the memory, and callers who wait for the same one share it. */
    private final Semaphore sorting = new Semaphore(1);

    private SoftReference<@Nullable Sorted> latest = new SoftReference<>(null);

    private record Sorted(List<Object> key, List<byte[]> lines) {}

    void write(Text text, Span span, Map<String, String> parameters, JsonGenerator out) throws IOException {
        String contains = parameters.getOrDefault("contains", "");
        String sort = parameters.getOrDefault("sort", "").toLowerCase(Locale.ROOT);
        switch (sort) {
            case "" -> inOrder(text, span, contains, out);
            case "asc", "desc" -> sorted(text, span, contains, sort.equals("desc"), out);
            default ->
                throw ErrorCode.INVALID_REQUEST.problem("sort is " + Problem.quote(sort) + ", but can be asc or desc.");
        }
    }

    private static void inOrder(Text text, Span span, String contains, JsonGenerator out) throws IOException {
        Count count =
                text.once(List.of("lines", DigestUtils.sha256Hex(contains)), Count.class, () -> count(text, contains));
        span.describe(count.total(), out);
        out.writeArrayPropertyStart("lines");
        OffsetIndex.Mark from = count.before(span);
        long end = Math.min(span.end(), count.total());
        try (TextReader in = text.open(from.position())) {
            for (long index = from.item(); index < end; index++) {
                String line = requireNonNull(next(in, contains));
                if (span.holds(index)) {
                    out.writeString(line);
                }
            }
        }
        out.writeEndArray();
    }

    private static Count count(Text text, String contains) throws IOException {
        OffsetIndex marks = new OffsetIndex();
        long total = 0;
        try (TextReader in = text.open()) {
            for (String line; (line = in.readLine()) != null; ) {
                total += line.contains(contains) ? 1 : 0;
                marks.offer(total, in, in.offset(), in.line());
            }
        }
        return new Count(total, marks);
    }

    private void sorted(Text text, Span span, String contains, boolean descending, JsonGenerator out)
            throws IOException {
        if (text.source().isSmall()) {
            write(sort(text, contains), span, descending, out);
            return;
        }
        text.source().turn().await(sorting::tryAcquire);
        try {
            Sorted sorted = latest.get();
            if (sorted == null || !sorted.key().equals(text.key(contains))) {
                latest.clear();
                sorted = new Sorted(text.key(contains), sort(text, contains));
                latest = new SoftReference<>(sorted);
            }
            write(sorted.lines(), span, descending, out);
        } finally {
            sorting.release();
        }
    }

    private static void write(List<byte[]> sorted, Span span, boolean descending, JsonGenerator out) {
        int total = sorted.size();
        span.describe(total, out);
        out.writeArrayPropertyStart("lines");
        for (long i = span.offset(); i < Math.min(total, span.end()); i++) {
            out.writeString(new String(sorted.get((int) (descending ? total - 1 - i : i)), UTF_8));
        }
        out.writeEndArray();
    }

    /** Lines are kept as UTF-8, which is compact and sorts in code point order. */
    private static List<byte[]> sort(Text text, String contains) throws IOException {
        List<byte[]> lines = new ArrayList<>();
        Memory memory = Memory.current();
        long size = 0;
        try (TextReader in = text.open()) {
            for (String line; (line = next(in, contains)) != null; ) {
                byte[] bytes = line.getBytes(UTF_8);
                size += bytes.length;
                if (size > SORTED_BYTES || lines.size() == SORTED_LINES) {
                    throw ErrorCode.TOO_LARGE.problem("At most " + Sizes.format(SORTED_BYTES) + " and " + SORTED_LINES
                            + " lines can be sorted. Narrow them with contains=, or leave sort out.");
                }
                memory.reserveAtMost(bytes.length + PER_LINE);
                lines.add(bytes);
            }
        }
        lines.sort(Arrays::compareUnsigned);
        return lines;
    }

    private static @Nullable String next(TextReader in, String contains) throws IOException {
        String line = in.readLine();
        while (line != null && !line.contains(contains)) {
            line = in.readLine();
        }
        return line;
    }
}
