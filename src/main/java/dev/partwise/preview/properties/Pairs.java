package dev.partwise.preview.properties;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.io.Memory;
import dev.partwise.preview.properties.PairReader.Pair;
import dev.partwise.preview.source.Span;
import dev.partwise.preview.source.Text;
import dev.partwise.preview.source.TextReader;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import tools.jackson.core.JsonGenerator;

/** Reads a file as keys and values, one page at a time. */
public final class Pairs {
    private static final int PAGE_CHARACTERS = 4_000_000;
    private static final Pattern QUOTED_OR_COMMENTED = Pattern.compile("^([\"']).*\\1$|\\h[#;]\\h");

    private Pairs() {}

    public static void write(Text text, Span span, Map<String, String> parameters, JsonGenerator out)
            throws IOException {
        String label = parameters.getOrDefault("syntax", "");
        Syntax syntax = syntax(text, label);
        boolean unsure = label.isEmpty() && Syntax.ofName(text.source().name()) == Syntax.PLAIN;
        Map<String, String> page = new LinkedHashMap<>();
        long total = 0;
        long weight = 0;
        try (TextReader in = text.open()) {
            PairReader reader = syntax.reader(in, text.source()::warn);
            for (Pair pair; (pair = reader.next()) != null; ) {
                String key = pair.key();
                if (unsure && QUOTED_OR_COMMENTED.matcher(pair.value()).find()) {
                    unsure = false;
                    text.source()
                            .warn("Quotes and trailing comments, as in line " + pair.line()
                                    + ", are kept as part of the value."
                                    + " In a file without [sections], ?syntax=env removes quotes and # comments.");
                }
                // A key's last value wins, even from beyond the page.
                if (span.holds(total++) || page.containsKey(key)) {
                    String value = pair.value();
                    String replaced = page.put(key, value);
                    Memory.current().reserveAtMost(replaced == null ? 150 + 2L * (key.length() + value.length()) : 0);
                    weight += value.length() + (replaced == null ? key.length() : -replaced.length());
                }
                if (weight > PAGE_CHARACTERS) {
                    throw ErrorCode.TOO_LARGE.problem("A page of properties can have at most " + PAGE_CHARACTERS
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
        SyntaxDetector choice = SyntaxDetector.of(text);
        if (choice.warning() != null) {
            text.source().warn(choice.warning());
        }
        return choice.syntax();
    }
}
