package dev.partwise.preview.reading;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.Charsets;
import dev.partwise.platform.text.Percent;
import dev.partwise.preview.properties.Pairs;
import dev.partwise.preview.source.ReadingScheduler;
import dev.partwise.preview.source.ScanCache;
import dev.partwise.preview.source.Source;
import dev.partwise.preview.source.Span;
import dev.partwise.preview.source.Text;
import dev.partwise.preview.table.Table;
import dev.partwise.support.Fuzz;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.commons.lang3.ArrayUtils;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.json.JsonMapper;

/** Jazzer's target for the four readings: any file is refused as unreadable, or gives valid JSON. */
public final class Fuzzing {
    private Fuzzing() {}

    /** For the target reading-options, the first line is the query. */
    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        Map<String, String> given = new HashMap<>(Map.of("sort", "asc"));
        int start = 0;
        if (Fuzz.parser().equals("reading-options")) {
            Percent.forEachPair(Fuzz.lines(input, 2)[0], given::put);
            start = ArrayUtils.indexOf(input, (byte) '\n') + 1;
        }
        read(Arrays.copyOfRange(input, start, input.length), given);
    }

    private static void read(byte[] input, Map<String, String> given) throws IOException {
        Source.Stored stored = new Source.Stored(
                "id",
                given.getOrDefault("name", "a.txt"),
                input.length,
                offset -> new ByteArrayInputStream(input, offset.intValue(), input.length));
        Text text;
        Span span;
        try {
            text = new Text(
                    new Source(stored, 1 << 20, new ScanCache(), new ReadingScheduler().take(() -> false)),
                    Charsets.find(given.getOrDefault("encoding", "")));
            span = Span.of(given);
        } catch (Problem refused) {
            return;
        }
        for (int reading = 0; reading < 4; reading++) {
            ByteArrayOutputStream json = new ByteArrayOutputStream();
            JsonGenerator out = JsonMapper.shared().createGenerator(json).writeStartObject();
            try {
                switch (reading) {
                    case 0 -> new Lines().write(text, span, given, out);
                    case 1 -> Table.write(text, span, given, out);
                    case 2 -> Pairs.write(text, span, given, out);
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
