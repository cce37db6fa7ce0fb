package dev.partwise.protocol.api;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.datafolder.SpoolFile;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyFile;
import dev.partwise.upload.body.BodyRequest;
import dev.partwise.upload.body.FileSink;
import dev.partwise.upload.body.reader.BodyReader;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.apache.commons.io.input.BoundedInputStream;
import org.springframework.http.MediaType;
import org.springframework.util.StreamUtils;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.json.JsonMapper;

/** Shows how a request is read, and stores nothing. */
@RestController
final class DryRunController {
    private final Limits limits;
    private final DataFolder folder;
    private final JsonMapper json;

    DryRunController(Settings settings, DataFolder folder, JsonMapper json) {
        this.limits = settings.limits();
        this.folder = folder;
        this.json = json;
    }

    @PostMapping("/api/list")
    void list(HttpServletRequest request, HttpServletResponse response) throws IOException {
        try (SpoolFile spool = new SpoolFile(folder)) {
            Body body = BodyReader.read(BodyRequest.of(request), limits, new FileSink() {
                @Override
                public void expect(long bytes) {
                    folder.checkSpace(bytes);
                }

                @Override
                public OutputStream nextFile() {
                    return spool.output();
                }
            });
            InputStream contents = spool.read();
            response.setContentType(MediaType.APPLICATION_JSON_VALUE);
            JsonGenerator out = json.createGenerator(StreamUtils.nonClosing(response.getOutputStream()));
            out.writeStartObject().writeStringProperty("type", body.type()).writePOJOProperty("fields", body.fields());
            out.writeName("json").writeRawValue(requireNonNullElse(body.json(), "null"));
            out.writeArrayPropertyStart("files");
            for (BodyFile file : body.files()) {
                out.writeStartObject()
                        .writeStringProperty("field", file.field())
                        .writeStringProperty("filename", FilePaths.lastSegment(file.path()))
                        .writeStringProperty("path", file.path())
                        .writeStringProperty("content_type", file.contentType())
                        .writeNumberProperty("size", file.size())
                        .writeStringProperty("sha256", file.sha256())
                        .writeName("base64_file")
                        .writeBinary(
                                BoundedInputStream.builder()
                                        .setInputStream(contents)
                                        .setMaxCount(file.size())
                                        .get(),
                                -1);
                out.writeEndObject();
            }
            // The generator is not closed on failure, since that would turn half a response into valid JSON.
            out.writeEndArray().writeEndObject().close();
        }
    }
}
