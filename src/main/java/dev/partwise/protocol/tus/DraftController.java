package dev.partwise.protocol.tus;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.text.Numbers;
import dev.partwise.upload.body.BodyRequest;
import dev.partwise.upload.resumable.Appender;
import dev.partwise.upload.resumable.FileChecksums;
import dev.partwise.upload.resumable.Metadata;
import dev.partwise.upload.resumable.Resumable;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
import java.time.Clock;
import java.time.Duration;
import java.util.Base64;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestMethod;
import org.springframework.web.bind.annotation.RestController;

/**
 * The IETF draft for resumable uploads, served at the tus URLs. Tomcat cannot send its 104 response, so clients create
 * the upload first. Apple's URLSession adds the draft's headers to any upload, even a tus client's, so a request with
 * Tus-Resumable is handled as tus.
 */
@RestController
@RequestMapping(
        path = {"/api/tus", "/r/{token}/tus"},
        headers = {DraftController.VERSION, "!Tus-Resumable"})
final class DraftController {
    static final String VERSION = "Upload-Draft-Interop-Version";

    private final TusUploads uploads;
    private final Appender appender;
    private final Clock clock;

    DraftController(TusUploads uploads, Appender appender, Clock clock) {
        this.clock = clock;
        this.uploads = uploads;
        this.appender = appender;
    }

    @PostMapping({"", "/"})
    void create(
            Caller caller,
            @PathVariable(required = false) @Nullable String token,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        InteropVersion version = InteropVersion.negotiate(request, response);
        if (request.getHeader(version.endHeader) == null || request.getHeader("Upload-Concat") != null) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "Begin an upload with " + version.endHeader + ": " + version.endValue(false) + ", or "
                            + version.endValue(true) + " if this is all of it. Upload-Concat needs tus 1.0.0.");
        }
        TusUploads.checkBodyHeaders(request, null);
        Resumable created = uploads.create(
                caller,
                Resumable.Plan.tus(false, metadata(request), "", length(request, 0, version.isLast(request))),
                FileChecksums.fromHeaders(BodyRequest.of(request)),
                empty -> append(empty, 0, version.isLast(request), request));
        writeState(caller, version, created, HttpServletResponse.SC_CREATED, response);
        response.setHeader("Location", TusUploads.uploadUrl(caller, token, created.id()));
    }

    /** The draft names a file by Content-Disposition, but tus-js-client still sends Upload-Metadata. */
    private static String metadata(HttpServletRequest request) throws IOException {
        String metadata = TusUploads.metadata(request);
        String name = BodyRequest.of(request).declaredFilename();
        return name == null || Metadata.parse(metadata).pairs().containsKey("filename")
                ? metadata
                : TusUploads.validateMetadata("filename " + Base64.getEncoder().encodeToString(name.getBytes(UTF_8))
                        + (metadata.isEmpty() ? "" : "," + metadata));
    }

    @RequestMapping(
            path = "/{id}",
            method = {RequestMethod.HEAD, RequestMethod.PATCH, RequestMethod.DELETE, RequestMethod.POST})
    void handle(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        InteropVersion version = InteropVersion.negotiate(request, response);
        boolean patch = TusUploads.method(request).equals("PATCH");
        if (!patch && (request.getHeader("Upload-Offset") != null || request.getHeader(version.endHeader) != null)) {
            throw ErrorCode.INVALID_REQUEST.problem("Only PATCH takes Upload-Offset and " + version.endHeader + ".");
        }
        Resumable resumable = uploads.handle(caller, id, request, before -> {
            TusUploads.checkBodyHeaders(request, version.patchType);
            if (before.isComplete()
                    && request.getContentLengthLong() > 0
                    && TusUploads.offset(request) == before.received()) {
                throw ErrorCode.INVALID_REQUEST.problem("The upload is complete, and takes no more bytes.");
            }
            return append(before, TusUploads.offset(request), version.isLast(request), request);
        });
        writeState(
                caller,
                version,
                resumable,
                patch ? HttpServletResponse.SC_CREATED : HttpServletResponse.SC_NO_CONTENT,
                response);
    }

    private Resumable append(Resumable before, long offset, boolean last, HttpServletRequest request)
            throws IOException {
        Resumable after = appender.append(before, offset, length(request, offset, last), BodyRequest.of(request));
        // If the last body had no Content-Length, an empty append now sets the file's length.
        return last && !after.isComplete()
                ? appender.append(
                        after,
                        after.received(),
                        after.received(),
                        new BodyRequest(name -> null, null, 0, InputStream.nullInputStream()))
                : after;
    }

    /** The file's length, if the request states or implies it. */
    private static @Nullable Long length(HttpServletRequest request, long offset, boolean last) {
        Long stated = Numbers.header(request, "Upload-Length");
        if (!last || request.getContentLengthLong() < 0) {
            return stated;
        }
        long implied = offset + request.getContentLengthLong();
        if (stated != null && stated != implied) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "Upload-Length is " + stated + ", but the last request ends at " + implied + ".");
        }
        return implied;
    }

    private void writeState(
            Caller caller, InteropVersion version, Resumable resumable, int status, HttpServletResponse response) {
        uploads.writeState(caller, resumable, status, response);
        response.setHeader(version.endHeader, version.endValue(resumable.isComplete()));
        response.setHeader(
                "Upload-Limit",
                "max-size=" + appender.largestFile(resumable.caller()) + ", expires="
                        + Duration.between(clock.instant(), resumable.expiresAt())
                                .toSeconds());
        if (resumable.length() != null) {
            response.setHeader("Upload-Length", String.valueOf(resumable.length()));
        }
    }
}
