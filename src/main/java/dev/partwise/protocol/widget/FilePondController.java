package dev.partwise.protocol.widget;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.removal.Disposal;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.http.RateLimitFilter;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.Charsets;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.platform.text.Numbers;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyFile;
import dev.partwise.upload.body.BodyRequest;
import dev.partwise.upload.body.RequestInput;
import dev.partwise.upload.body.reader.BodyReader;
import dev.partwise.upload.commit.ShareOnUpload;
import dev.partwise.upload.commit.Staging;
import dev.partwise.upload.commit.StagingArea;
import dev.partwise.upload.resumable.ChunkStore;
import dev.partwise.upload.resumable.Resumable;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestMethod;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** FilePond's process, patch and revert requests. The widget receives the upload's id, so a form can submit it. */
@RestController
@RequestMapping({"/api/filepond", "/api/filepond/", "/r/{token}/filepond", "/r/{token}/filepond/"})
final class FilePondController {
    private static final int MAX_ID_LENGTH = 100;

    private final FilePondFiles files;
    private final StagingArea stagingArea;
    private final ShareOnUpload sharing;
    private final Limits limits;

    FilePondController(FilePondFiles files, StagingArea stagingArea, ShareOnUpload sharing, Settings settings) {
        this.sharing = sharing;
        this.files = files;
        this.stagingArea = stagingArea;
        this.limits = settings.limits();
    }

    @PostMapping
    ResponseEntity<String> process(Caller caller, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        Long length = Numbers.header(request, "Upload-Length");
        String token = Credential.of(request).token();
        try (Staging staging = stagingArea.open(caller)) {
            Body sent = BodyReader.read(BodyRequest.of(request), limits, staging);
            Body body = withoutEmptyMetadata(sent);
            String id = length != null && body.files().isEmpty()
                    ? files.begin(staging, body, sent.fields().keySet(), length, token)
                    : files.storeWhole(staging, body, token);
            if (!body.options(ShareOnUpload.OPTION).isEmpty()) {
                sharing.url(caller, id).ifPresent(url -> response.setHeader(ShareOnUpload.HEADER, url));
            }
            return ResponseEntity.ok().contentType(MediaType.TEXT_PLAIN).body(id);
        }
    }

    /** FilePond sends a file's metadata as JSON in a field, even if it is empty. */
    private static Body withoutEmptyMetadata(Body body) {
        Map<String, List<String>> fields = new LinkedHashMap<>(body.fields());
        fields.values().remove(List.of("{}"));
        return body.with(fields, body.files());
    }

    @PatchMapping
    void patch(Caller caller, @RequestParam String patch, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        Resumable file = files.get(caller, patch);
        RateLimitFilter.appended(request);
        long offset = Numbers.whole("Upload-Offset", requireNonNullElse(request.getHeader("Upload-Offset"), ""));
        Long length = Numbers.header(request, "Upload-Length");
        if (length != null && !length.equals(file.length())) {
            throw ErrorCode.INVALID_REQUEST.problem("Upload-Length is not the one that the upload began with.");
        }
        String name = request.getHeader("Upload-Name");
        String path = name == null
                ? file.description().path()
                : FilePaths.firstOf(Charsets.guess(name.getBytes(ISO_8859_1), null));
        try (Staging staging = stagingArea.open(caller).forChunk()) {
            BodyFile bytes = BodyReader.readFile(BodyRequest.of(request), path, limits, staging)
                    .files()
                    .get(0);
            writeState(
                    caller,
                    files.add(staging, file, new ChunkStore.StagedChunk(offset, bytes)),
                    HttpServletResponse.SC_NO_CONTENT,
                    response);
        }
    }

    @RequestMapping(method = RequestMethod.HEAD)
    void offset(Caller caller, @RequestParam String patch, HttpServletResponse response) throws IOException {
        writeState(caller, files.status(caller, patch), HttpServletResponse.SC_OK, response);
    }

    private void writeState(Caller caller, Resumable file, int status, HttpServletResponse response) {
        if (file.uploadId() != null) {
            sharing.url(caller, file.uploadId()).ifPresent(url -> response.setHeader(ShareOnUpload.HEADER, url));
        }
        response.setStatus(status);
        response.setHeader("Cache-Control", "no-store");
        response.setHeader("Upload-Offset", String.valueOf(file.received()));
    }

    @DeleteMapping
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void revert(Caller caller, HttpServletRequest request) throws IOException {
        String id =
                new String(new RequestInput(request.getInputStream(), limits).readNBytes(MAX_ID_LENGTH), UTF_8).strip();
        if (id.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem("Send the id of the upload to undo as the body.");
        }
        files.revert(caller, id, Credential.of(request), Disposal.of(request));
    }
}
