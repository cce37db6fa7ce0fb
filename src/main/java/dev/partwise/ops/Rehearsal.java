package dev.partwise.ops;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.partwise.body.BodyFile;
import dev.partwise.body.BodyRequest;
import dev.partwise.body.reader.BodyReader;
import dev.partwise.catalog.StoredFile;
import dev.partwise.catalog.Upload;
import dev.partwise.http.Caller;
import dev.partwise.io.Threads;
import dev.partwise.settings.Limits;
import dev.partwise.settings.Settings;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;
import tools.jackson.databind.json.JsonMapper;

/** Loads, beside the start, what the first upload  would wait for. It stores nothing. */
@Component
final class Rehearsal {
    private static final Logger log = LoggerFactory.getLogger(Rehearsal.class);
    private static final byte[] FORM =
            "--b\r\nContent-Disposition: form-data; name=\"a\"; filename=\"a.txt\"\r\n\r\na\r\n--b--"
                    .getBytes(US_ASCII);

    Rehearsal(Settings settings, JsonMapper json) {
        Threads.daemons("rehearsal-")
                .newThread(() -> {
                    try {
                        upload(settings.limits(), json);

                    } catch (IOException | RuntimeException e) {
                        log.debug("The first request will load what it needs: {}", e.toString());
                    }
                })
                .start();
    }

    private static void upload(Limits limits, JsonMapper json) throws IOException {
        BodyFile file = BodyReader.read(
                        new BodyRequest(
                                Map.of("Content-Type", "multipart/form-data; boundary=b")::get,
                                null,
                                FORM.length,
                                new ByteArrayInputStream(FORM)),
                        limits,
                        OutputStream::nullOutputStream)
                .files()
                .get(0);
        Instant now = Instant.now();
        StoredFile stored = new StoredFile(
                "", "", file.field(), file.path(), file.contentType(), file.size(), file.sha256(), now, null);
        json.writeValue(
                OutputStream.nullOutputStream(),
                new Upload("", new Caller("", "", null), now, null, Map.of(), null, List.of(stored)).view());
    }
}
