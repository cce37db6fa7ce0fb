package dev.partwise.intake.route;

import dev.partwise.body.BodyRequest;
import dev.partwise.body.reader.BodyReader;
import dev.partwise.catalog.FileCatalog;
import dev.partwise.catalog.Upload;
import dev.partwise.http.Caller;
import dev.partwise.intake.Outcome;
import dev.partwise.intake.Submissions;
import dev.partwise.problem.Code;
import dev.partwise.settings.Limits;
import dev.partwise.settings.Settings;
import dev.partwise.text.FilePaths;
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

    private final Submissions submissions;

    private final FileCatalog files;
    private final Limits limits;
    private final JsonMapper json;

    UploadController(Submissions submissions, FileCatalog files, Settings settings, JsonMapper json) {
        this.json = json;
        this.files = files;
        this.submissions = submissions;

        this.limits = settings.limits();
    }

    @PostMapping(UPLOADS)
    void create(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        reply(caller, submissions.take(caller, request), response);
    }

    @PutMapping("/files/**")
    void put(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        String path = FilePaths.ofRoute(request);
        if (path.isEmpty() || request.getRequestURI().endsWith("/")) {
            throw Code.INVALID_REQUEST.problem("The address names no file. Use PUT /files/NAME.");
        }
        if (request.getHeader("Content-Range") != null) {
            throw Code.INVALID_REQUEST.problem("PUT stores whole files only. Remove Content-Range.");
        }
        PutCondition condition = PutCondition.of(request);
        Outcome outcome = submissions.take(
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
    private void reply(Caller caller, Outcome outcome, HttpServletResponse response) throws IOException {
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
