package dev.partwise.preview.reading;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.io.Sized;
import dev.partwise.preview.source.OffsetIndex;
import dev.partwise.preview.source.Span;
import dev.partwise.preview.source.Text;
import dev.partwise.preview.source.TextReader;
import java.io.IOException;
import java.io.PushbackReader;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.core.exc.StreamReadException;
import tools.jackson.core.json.JsonFactory;

/** Reads JSON Lines or a JSON array. Records are copied token by token, and numbers keep their digits. */
final class Records {
    static final int DEEPEST = 200;

    private static final JsonFactory JSON = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_PROPERTY_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(TextReader.LONGEST_LINE)
                    .maxNestingDepth(DEEPEST)
                    .build())
            .build();

    private record Shape(boolean array, Count count) implements Sized {
        @Override
        public long size() {
            return count.size();
        }
    }

    private Records() {}

    static void write(Text text, Span span, JsonGenerator out) throws IOException {
        Shape shape = text.once("records", Shape.class, () -> {
            Count items = count(text, true);
            return items != null ? new Shape(true, items) : new Shape(false, requireNonNull(count(text, false)));
        });
        span.describe(shape.count().total(), out);
        out.writeArrayPropertyStart("records");
        OffsetIndex.Mark from = shape.count().before(span);
        try (PushbackReader rest = new PushbackReader(text.open(from.position()));
                JsonParser in = JSON.createParser(ObjectReadContext.empty(), rest)) {
            if (shape.array()) {
                if (!from.position().equals(TextReader.Position.START)) {
                    rest.unread('[');
                }
                in.nextToken();
            }
            for (long index = from.item();
                    index < Math.min(span.end(), shape.count().total());
                    index++) {
                in.nextToken();
                copy(in, span.holds(index) ? out : null);
            }
        }
        out.writeEndArray();
    }

    /** Returns null if an array is expected and the file is not a single array. */
    private static @Nullable Count count(Text text, boolean array) throws IOException {
        OffsetIndex marks = new OffsetIndex();
        long total = 0;
        long openSince = 0;
        TextReader reader = text.open();
        try (reader;
                JsonParser in = JSON.createParser(ObjectReadContext.empty(), reader)) {
            if (array && in.nextToken() != JsonToken.START_ARRAY) {
                return null;
            }
            long lastLine = 0;
            for (JsonToken token; (token = in.nextToken()) != null; total++) {
                if (token == JsonToken.END_ARRAY) {
                    return in.nextToken() == null ? new Count(total, marks) : null;
                }
                TokenStreamLocation start = in.currentTokenLocation();
                marks.offer(total, reader, start.getCharOffset(), start.getLineNr());
                openSince = array ? 0 : start.getLineNr();
                if (!array && openSince == lastLine) {
                    throw TextReader.unreadable(lastLine, "a second JSON value follows the first");
                }
                copy(in, null);
                lastLine = in.currentTokenLocation().getLineNr();
                openSince = 0;
            }
            return new Count(total, marks);
        } catch (StreamReadException | StreamConstraintsException e) {
            // The parser notices a truncated line only on the next line.
            long line = openSince > 0
                    ? openSince
                    : e.getLocation() == null || e.getLocation().getLineNr() < 1
                            ? reader.line()
                            : e.getLocation().getLineNr();
            throw TextReader.unreadable(line, JsonFaults.explain(e));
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
            } else if (token == JsonToken.VALUE_STRING) {
                // Jackson does not check the length of a string that it only skips.
                in.finishToken();
            }
        } while (depth > 0 && in.nextToken() != null);
    }
}
