package dev.partwise.reading.pairs;

import dev.partwise.io.Memory;
import dev.partwise.problem.Code;
import dev.partwise.problem.Problem;
import dev.partwise.reading.source.Span;
import dev.partwise.reading.source.Text;
import dev.partwise.reading.source.TextReader;
import dev.partwise.text.Blanks;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import tools.jackson.core.JsonGenerator;

/** The reading of key=value lines. Nothing in a value is unescaped or expanded. */
public final class Pairs {
    private static final int PAGE_CHARACTERS = 4_000_000;

    private Pairs() {}

    public static void write(Text text, Span span, Map<String, String> parameters, JsonGenerator out)
            throws IOException {
        Map<String, String> page = new LinkedHashMap<>();
        long total = 0;
        long weight = 0;
        String section = "";
        try (TextReader in = text.open()) {
            long number = 0;
            for (String read; (read = in.readLine()) != null; ) {
                number++;
                String line = Blanks.trim(read);
                if (line.isEmpty() || "#;!".indexOf(line.charAt(0)) >= 0) {
                    continue;
                }
                int equals = line.indexOf('=');
                if (equals < 0 && line.startsWith("[") && line.endsWith("]")) {
                    section = line.substring(1, line.length() - 1).strip() + ".";
                    continue;
                }
                if (equals < 1) {
                    throw TextReader.unreadable(number, Problem.quote(line) + " is neither key=value nor a comment");
                }
                String key = section + Blanks.trim(line.substring(0, equals));
                // A key's last value wins, even from beyond the page.
                if (span.holds(total++) || page.containsKey(key)) {
                    String value = Blanks.trim(line.substring(equals + 1));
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
        span.describe(total, out);
        out.writeObjectPropertyStart("properties");
        page.forEach(out::writeStringProperty);
        out.writeEndObject();
    }
}
