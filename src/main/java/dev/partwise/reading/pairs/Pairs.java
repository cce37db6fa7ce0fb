package dev.partwise.reading.pairs;

import dev.partwise.io.Memory;
import dev.partwise.problem.Code;
import dev.partwise.reading.pairs.PairReader.Pair;
import dev.partwise.reading.source.Span;
import dev.partwise.reading.source.Text;
import dev.partwise.reading.source.TextReader;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import tools.jackson.core.JsonGenerator;

/** The reading of keys and values, a page at a time. */
public final class Pairs {
    private static final int PAGE_CHARACTERS = 4_000_000;

    private Pairs() {}

    public static void write(Text text, Span span, Map<String, String> parameters, JsonGenerator out)
            throws IOException {
        Syntax syntax = syntax(text, parameters.getOrDefault("syntax", ""));
        Map<String, String> page = new LinkedHashMap<>();
        long total = 0;
        long weight = 0;
        try (TextReader in = text.open()) {
            PairReader reader = syntax.reader(in, text::warn);
            for (Pair pair; (pair = reader.next()) != null; ) {
                String key = pair.key();
                // A key's last value wins, even from beyond the page.
                if (span.holds(total++) || page.containsKey(key)) {
                    String value = pair.value();
                    String replaced = page.put(key, value);
                    Memory.current().drawAtMost(replaced == null ? 150 + 2L * (key.length() + value.length()) : 0);
                    weight += value.length() + (replaced == null ? key.length() : -replaced.length());
                }
                if (weight > PAGE_CHARACTERS) {
                    throw Code.TOO_LARGE.problem("A page of properties can have " + PAGE_CHARACTERS
                            + " characters. Ask for a smaller limit.");
                }
            }
        }
        out.writeStringProperty("syntax", syntax.label());
        span.describe(total, out);
        out.writeObjectPropertyStart("properties");
        page.forEach(out::writeStringProperty);
        out.writeEndObject();
    }

    private static Syntax syntax(Text text, String label) throws IOException {
        if (!label.isEmpty()) {
            return Syntax.ofLabel(label);
        }
        Choice choice = Choice.of(text);
        if (choice.warning() != null) {
            text.warn(choice.warning());
        }
        return choice.syntax();
    }
}
