package dev.partwise.protocol.tus;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.platform.text.Numbers;
import dev.partwise.upload.body.BodyRequest;
import dev.partwise.upload.resumable.Appender;
import dev.partwise.upload.resumable.Concatenation;
import dev.partwise.upload.resumable.FileChecksums;
import dev.partwise.upload.resumable.Resumable;
import dev.partwise.upload.resumable.ResumableCommitter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestMethod;
import org.springframework.web.bind.annotation.RestController;

/** tus 1.0.0, for accounts and under a request link. */
@RestController
@RequestMapping({"/api/tus", "/r/{token}/tus"})
final class TusController {
    private static final String PATCH_TYPE = "application/offset+octet-stream";
    private static final String FINAL = "final;";
    private static final int CHECKSUM_MISMATCH = 460;

    /** The URLs of the parts have to fit into the response headers of HEAD. */
    private static final int MAX_PARTS = 50;

    private final TusUploads uploads;
    private final Appender appender;
    private final Concatenation concatenation;
    private final ResumableCommitter committer;

    TusController(TusUploads uploads, Appender appender, Concatenation concatenation, ResumableCommitter committer) {
        this.uploads = uploads;
        this.appender = appender;
        this.concatenation = concatenation;
        this.committer = committer;
    }

    @RequestMapping(
            path = {"", "/", "/{id}"},
            method = RequestMethod.OPTIONS)
    void describe(HttpServletRequest request, HttpServletResponse response) {
        long largest = appender.largestFile((Caller) request.getAttribute(Caller.ATTRIBUTE));
        response.setStatus(HttpServletResponse.SC_NO_CONTENT);
        response.setHeader("Tus-Version", TusHeaders.VERSION);
        response.setHeader(
                "Tus-Extension",
                "creation,creation-with-upload,creation-defer-length,expiration,checksum,termination,concatenation");
        response.setHeader("Tus-Checksum-Algorithm", "md5,sha1,sha256,sha512");
        response.setHeader("Tus-Max-Size", String.valueOf(largest));
        response.setHeader("Upload-Limit", "max-size=" + largest);
    }

    @PostMapping({"", "/"})
    void create(
            Caller caller,
            @PathVariable(required = false) @Nullable String token,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        checkVersion(request);
        String concat =
                requireNonNullElse(request.getHeader("Upload-Concat"), "").strip();
        Resumable created = withTusStatus(
                () -> concat.startsWith(FINAL) ? join(caller, concat, request) : begin(caller, concat, request));
        uploads.writeState(caller, created, HttpServletResponse.SC_CREATED, response);
        response.setHeader("Location", TusUploads.uploadUrl(caller, token, created.id()));
    }

    private Resumable begin(Caller caller, String concat, HttpServletRequest request) throws IOException {
        boolean part = concat.equals("partial");
        if (!part && !concat.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "Upload-Concat must be partial, or final; and the URLs of the parts.");
        }
        Long length = Numbers.header(request, "Upload-Length");
        String deferred = request.getHeader("Upload-Defer-Length");
        if (length == null ? !"1".equals(deferred) : deferred != null) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "Send either Upload-Length with the file's size, or Upload-Defer-Length: 1.");
        }
        if (request.getContentLengthLong() > 0) {
            TusUploads.checkBodyHeaders(request, PATCH_TYPE);
        }
        return uploads.create(
                caller,
                Resumable.Plan.tus(part, TusUploads.metadata(request), "", length),
                FileChecksums.fromHeaders(BodyRequest.of(request)),
                created -> TusUploads.hasContentType(request, PATCH_TYPE)
                        ? appender.append(created, 0, null, BodyRequest.of(request))
                        : created);
    }

    private Resumable join(Caller caller, String concat, HttpServletRequest request) throws IOException {
        if (request.getHeader("Upload-Length") != null
                || request.getHeader("Upload-Defer-Length") != null
                || request.getContentLengthLong() > 0) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "A final upload gets its length from its parts. Send it with no Upload-Length and no body.");
        }
        List<String> parts = Stream.of(concat.substring(FINAL.length()).strip().split(" +"))
                .map(FilePaths::lastSegment)
                .toList();
        if (parts.contains("") || parts.size() > MAX_PARTS) {
            throw ErrorCode.INVALID_REQUEST.problem("Upload-Concat must name from 1 to " + MAX_PARTS + " parts.");
        }
        return committer.commitIfDue(concatenation.join(
                caller,
                parts,
                TusUploads.metadata(request),
                String.join(" ", parts),
                FileChecksums.fromHeaders(BodyRequest.of(request))));
    }

    @RequestMapping(
            path = "/{id}",
            method = {RequestMethod.HEAD, RequestMethod.PATCH, RequestMethod.DELETE, RequestMethod.POST})
    void handle(
            Caller caller,
            @PathVariable(required = false) @Nullable String token,
            @PathVariable String id,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        checkVersion(request);
        Resumable resumable = withTusStatus(() -> uploads.handle(caller, id, request, before -> {
            TusUploads.checkBodyHeaders(request, PATCH_TYPE);
            return appender.append(
                    before,
                    TusUploads.offset(request),
                    Numbers.header(request, "Upload-Length"),
                    BodyRequest.of(request));
        }));
        switch (TusUploads.method(request)) {
            case "HEAD" -> head(caller, resumable, TusUploads.uploadUrl(caller, token, ""), response);
            case "PATCH" -> uploads.writeState(caller, resumable, HttpServletResponse.SC_NO_CONTENT, response);
            default -> response.setStatus(HttpServletResponse.SC_NO_CONTENT);
        }
    }

    private void head(Caller caller, Resumable resumable, String endpoint, HttpServletResponse response) {
        uploads.writeState(caller, resumable, HttpServletResponse.SC_OK, response);
        response.setHeader(
                resumable.length() == null ? "Upload-Defer-Length" : "Upload-Length",
                String.valueOf(requireNonNullElse(resumable.length(), 1L)));
        if (!resumable.metadata().isEmpty()) {
            response.setHeader("Upload-Metadata", resumable.metadata());
        }
        if (resumable.kind() == Resumable.Kind.PART) {
            response.setHeader("Upload-Concat", "partial");
        } else if (!resumable.protocolState().isEmpty()) {
            String urls = endpoint + resumable.protocolState().replace(" ", " " + endpoint);
            // If the full URLs do not fit into the headers, the ids serve as relative URLs.
            response.setHeader(
                    "Upload-Concat",
                    FINAL + (urls.length() + resumable.metadata().length() < 7000 ? urls : resumable.protocolState()));
        }
    }

    private static Resumable withTusStatus(IOSupplier<Resumable> work) throws IOException {
        try {
            return work.get();
        } catch (Problem problem) {
            throw problem.code() == ErrorCode.CHECKSUM_MISMATCH ? problem.withStatus(CHECKSUM_MISMATCH) : problem;
        }
    }

    private static void checkVersion(HttpServletRequest request) {
        if (!TusHeaders.VERSION.equals(request.getHeader("Tus-Resumable"))) {
            throw Problem.of(412, "This route uses the tus protocol. Send Tus-Resumable: " + TusHeaders.VERSION + ".")
                    .withHeader("Tus-Version", TusHeaders.VERSION);
        }
    }
}
