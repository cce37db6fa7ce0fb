package dev.partwise.reading;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.partwise.problem.Problem;
import dev.partwise.reading.pairs.Pairs;
import dev.partwise.reading.source.Span;
import dev.partwise.reading.source.Text;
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
        Text text = new Text(
                "id",
                "a.txt",
                () -> new ByteArrayInputStream(input),
                null,
                Caffeine.newBuilder().build());
        Span span = new Span(0, 100);
        for (int reading = 0; reading < 4; reading++) {
            ByteArrayOutputStream json = new ByteArrayOutputStream();
            JsonGenerator out = JsonMapper.shared().createGenerator(json).writeStartObject();
            try {
                switch (reading) {
                    case 0 -> new Lines().write(text, span, Map.of("sort", "asc"), out);
                    case 1 -> Table.write(text, span, false, Map.of(), out);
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
