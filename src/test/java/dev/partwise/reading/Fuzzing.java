package dev.partwise.reading;

import dev.partwise.problem.Problem;
import dev.partwise.reading.pairs.Pairs;
import dev.partwise.reading.source.Passes;
import dev.partwise.reading.source.Source;
import dev.partwise.reading.source.Span;
import dev.partwise.reading.source.Text;
import dev.partwise.reading.source.Turns;
import dev.partwise.reading.table.Table;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Map;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.json.JsonMapper;

/** Jazzer's target for the four readings: any file is refused as unreadable, or gives valid JSON. */
public final class Fuzzing {
    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        Source.Stored stored = new Source.Stored(
                "id", "a.txt", input.length, offset -> new ByteArrayInputStream(input, (int) offset, input.length));
        Text text;
        try {
            text = new Text(new Source(stored, 1 << 20, new Passes(), new Turns().take(() -> false)), null);
        } catch (Problem refused) {
            return;
        }
        Span span = new Span(0, 100);
        for (int reading = 0; reading < 4; reading++) {
            ByteArrayOutputStream json = new ByteArrayOutputStream();
            JsonGenerator out = JsonMapper.shared().createGenerator(json).writeStartObject();
            try {
                switch (reading) {
                    case 0 -> new Lines().write(text, span, Map.of("sort", "asc"), out);
                    case 1 -> Table.write(text, span, Map.of(), out);
                    case 2 -> Pairs.write(text, span, Map.of(), out);
                    default -> Records.write(text, span, out);
                }
            } catch (Problem refused) {
                continue;
            }
            out.writeEndObject().close();
            try (JsonParser in = JsonMapper.shared().createParser(json.toByteArray())) {
                in.nextToken();
                in.skipChildren();
            }
        }
    }
}
