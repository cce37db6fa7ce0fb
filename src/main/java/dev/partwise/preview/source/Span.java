package dev.partwise.preview.source;

import dev.partwise.platform.text.Numbers;
import java.util.Map;
import tools.jackson.core.JsonGenerator;

/** The requested page of a reading. The offset counts from 0. */
public record Span(long offset, int limit) {
    private static final int DEFAULT_LIMIT = 1000;
    private static final int MAX_LIMIT = 100_000;

    public static Span of(Map<String, String> parameters) {
        return new Span(
                number(parameters, "offset", 0), (int) Math.min(MAX_LIMIT, number(parameters, "limit", DEFAULT_LIMIT)));
    }

    private static long number(Map<String, String> parameters, String name, long otherwise) {
        String text = parameters.getOrDefault(name, "");
        return text.isEmpty() ? otherwise : Numbers.whole(name, text);
    }

    public long end() {
        return offset + limit;
    }

    public boolean holds(long index) {
        return index >= offset && index < end();
    }

    public void describe(long total, JsonGenerator out) {
        out.writeNumberProperty("total", total).writeNumberProperty("offset", offset);
    }
}
