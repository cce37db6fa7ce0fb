package dev.partwise.reading;

import dev.partwise.problem.Problem;
import dev.partwise.reading.source.Span;
import dev.partwise.reading.source.Text;
import dev.partwise.reading.source.TextReader;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.core.exc.StreamReadException;
import tools.jackson.core.json.JsonFactory;

/** The reading of JSON Lines or a JSON array. Records are copied token by token, and numbers keep their digits. */
final class Records {
    private static final JsonFactory JSON = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_PROPERTY_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(TextReader.LONGEST_LINE)
                    .maxNestingDepth(200)
                    .build())
            .build();

    private record Shape(boolean array, long total) {}

    private Records() {}

    static void write(Text text, Span span, JsonGenerator out) throws IOException {
        Shape shape = text.once("records", Shape.class, () -> {
            long items = scan(text, true, new Span(Long.MAX_VALUE, 0), out);
            return items >= 0
                    ? new Shape(true, items)
                    : new Shape(false, scan(text, false, new Span(Long.MAX_VALUE, 0), out));
        });
        span.describe(shape.total(), out);
        out.writeArrayPropertyStart("records");
        scan(text, shape.array(), span, out);
        out.writeEndArray();
    }

    /** Copies the span's records and counts those up to its end. Returns -1 if the file is not the one array expected. */
    private static long scan(Text text, boolean array, Span span, JsonGenerator out) throws IOException {
        long count = 0;
        long openSince = 0;
        try (JsonParser in = JSON.createParser(ObjectReadContext.empty(), text.open())) {
            if (array && in.nextToken() != JsonToken.START_ARRAY) {
                return -1;
            }
            long lastLine = 0;
            for (JsonToken token; count < span.end() && (token = in.nextToken()) != null; count++) {
                if (token == JsonToken.END_ARRAY) {
                    return in.nextToken() == null ? count : -1;
                }
                openSince = array ? 0 : in.currentTokenLocation().getLineNr();
                if (!array && openSince == lastLine) {
                    throw TextReader.unreadable(lastLine, "a second JSON value follows the first");
                }
                copy(in, span.holds(count) ? out : null);
                lastLine = in.currentTokenLocation().getLineNr();
                openSince = 0;
            }
            return count;
        } catch (StreamReadException | StreamConstraintsException e) {
            // A line that is cut short shows only on the next one.
            long line = openSince > 0 || e.getLocation() == null
                    ? Math.max(1, openSince)
                    : e.getLocation().getLineNr();
            throw TextReader.unreadable(
                    line,
                    "it is neither JSON Lines nor a JSON array: "
                            + Problem.quote(e.getOriginalMessage()
                                    .replaceFirst("(?s) \\((start marker|for root|from `).*", "")));
        }
    }

    private static void copy(JsonParser in, @Nullable JsonGenerator out) {
        int depth = 0;
        do {
            JsonToken token = in.currentToken();
            depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
            if (out != null && token.isNumeric()) {
                out.writeNumber(in.getString());
            } else if (out != null) {
                out.copyCurrentEvent(in);
            }
        } while (depth > 0 && in.nextToken() != null);
    }
}
