package dev.partwise.protocol.api;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.Upload;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.body.BodyRequest;
import dev.partwise.upload.body.reader.BodyReader;
import dev.partwise.upload.commit.UploadRequests;
import dev.partwise.upload.commit.UploadResult;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.http.MediaType;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.json.JsonMapper;

/** Takes uploads over the API. */
@RestController
final class UploadController {
    private static final String UPLOADS = "/api/uploads";

    private final UploadRequests uploadRequests;

    private final FileCatalog files;
    private final Limits limits;
    private final JsonMapper json;

    UploadController(UploadRequests uploadRequests, FileCatalog files, Settings settings, JsonMapper json) {
        this.json = json;
        this.files = files;
        this.uploadRequests = uploadRequests;

        this.limits = settings.limits();
    }

    @PostMapping(UPLOADS)
    void create(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        reply(caller, uploadRequests.take(caller, request), response);
    }

    @PutMapping("/files/**")
    void put(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        String path = FilePaths.ofRoute(request);
        if (path.isEmpty() || request.getRequestURI().endsWith("/")) {
            throw ErrorCode.INVALID_REQUEST.problem("The address names no file. Use PUT /files/NAME.");
        }
        if (request.getHeader("Content-Range") != null) {
            throw ErrorCode.INVALID_REQUEST.problem("PUT stores whole files only. Remove Content-Range.");
        }
        PutCondition condition = PutCondition.of(request);
        UploadResult outcome = uploadRequests.take(
                caller,
                request,
                staging -> BodyReader.readFile(BodyRequest.of(request), path, limits, staging),
                () -> condition.check(files, caller.owner(), path));
        Upload upload = outcome.upload();
        if (upload != null) {
            response.setHeader("ETag", '"' + upload.files().get(0).sha256() + '"');
        }
        reply(caller, outcome, response);
    }

    /** Spring's search for a converter would take longer than the writing, on the busiest routes there are. */
    private void reply(Caller caller, UploadResult outcome, HttpServletResponse response) throws IOException {
        Upload upload = outcome.upload();
        response.setContentType(MediaType.APPLICATION_JSON_VALUE);
        if (upload != null) {
            response.setStatus(HttpServletResponse.SC_CREATED);
            response.setHeader("Location", caller.baseUrl() + UPLOADS + "/" + upload.id());
        }
        json.writeValue(
                response.getOutputStream(),
                upload == null
                        ? outcome.progress()
                        : upload.view(upload.sender().baseUrl(), outcome.shareUrl()));
    }
}
