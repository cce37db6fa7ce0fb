package dev.partwise.protocol.tus;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.removal.Purger;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.RateLimitFilter;
import dev.partwise.platform.text.Durations;
import dev.partwise.platform.text.Numbers;
import dev.partwise.upload.body.Checksum;
import dev.partwise.upload.body.HeaderValue;
import dev.partwise.upload.commit.ShareOnUpload;
import dev.partwise.upload.resumable.Appender;
import dev.partwise.upload.resumable.FileChecksums;
import dev.partwise.upload.resumable.Metadata;
import dev.partwise.upload.resumable.Resumable;
import dev.partwise.upload.resumable.ResumableCommitter;
import dev.partwise.upload.resumable.ResumableRows;
import dev.partwise.upload.resumable.SegmentWriters;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import org.apache.commons.io.function.IOUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The logic that tus and the IETF draft share. */
@Component
final class TusUploads {
    private final ResumableRows rows;
    private final SegmentWriters writers;
    private final Appender appender;
    private final ResumableCommitter committer;
    private final Purger purger;
    private final ShareOnUpload sharing;
    private final FileChecksums fileChecksums;

    TusUploads(
            ResumableRows rows,
            SegmentWriters writers,
            Appender appender,
            ResumableCommitter committer,
            Purger purger,
            ShareOnUpload sharing,
            FileChecksums fileChecksums) {
        this.fileChecksums = fileChecksums;
        this.sharing = sharing;
        this.rows = rows;
        this.writers = writers;
        this.appender = appender;
        this.committer = committer;
        this.purger = purger;
    }

    /** Reports invalid metadata now, not after the last byte. */
    static String validateMetadata(String header) {
        Metadata metadata = Metadata.parse(header);
        metadata.path();
        Durations.parse("_expires", metadata.pairs().getOrDefault("_expires", ""));
        return header;
    }

    static String metadata(HttpServletRequest request) {
        return validateMetadata(String.join(",", Collections.list(request.getHeaders("Upload-Metadata"))));
    }

    Resumable create(Caller caller, Resumable.Plan plan, List<Checksum> ofFile, IOUnaryOperator<Resumable> first)
            throws IOException {
        appender.checkRoom(caller, requireNonNullElse(plan.length(), 0L));
        Resumable resumable = rows.create(caller, plan);
        try {
            fileChecksums.save(resumable, ofFile);
            resumable = first.apply(resumable);
        } catch (IOException | RuntimeException e) {
            // The client never received its URL, so it cannot be resumed.
            rows.remove(resumable.id());
            throw e;
        }
        return committer.commitIfDue(resumable);
    }

    /** Handles a request to an upload's URL. Clients treat a full offset as success, so the commit comes first. */
    Resumable handle(Caller caller, String id, HttpServletRequest request, IOUnaryOperator<Resumable> patch)
            throws IOException {
        Resumable resumable = rows.get(caller, id, Resumable.Kind.TUS, Resumable.Kind.PART);
        switch (method(request)) {
            case "HEAD" -> {
                writers.flushWriter(resumable);
                return committer.commitIfDue(rows.current(id));
            }
            case "PATCH" -> {
                RateLimitFilter.appended(request);
                if (resumable.kind() == Resumable.Kind.TUS
                        && !resumable.protocolState().isEmpty()) {
                    throw ErrorCode.FORBIDDEN.problem("This upload was joined from parts, and takes no more bytes.");
                }
                return committer.commitIfDue(patch.apply(resumable));
            }
            case "DELETE" -> {
                rows.remove(id);
                purger.purge();
                return resumable;
            }
            default ->
                throw Problem.of(405, "A resumable upload takes HEAD, PATCH and DELETE.")
                        .withHeader("Allow", "HEAD, PATCH, DELETE, OPTIONS");
        }
    }

    static String method(HttpServletRequest request) {
        return requireNonNullElse(request.getHeader("X-HTTP-Method-Override"), request.getMethod());
    }

    static String uploadUrl(Caller caller, @Nullable String token, String id) {
        return caller.baseUrl() + (token == null ? "/api" : "/r/" + token) + "/tus/" + id;
    }

    void writeState(Caller caller, Resumable resumable, int status, HttpServletResponse response) {
        response.setStatus(status);
        response.setHeader("Upload-Offset", String.valueOf(resumable.received()));
        if (resumable.uploadId() == null || resumable.kind() == Resumable.Kind.PART) {
            response.setDateHeader("Upload-Expires", resumable.expiresAt().toEpochMilli());
        } else {
            response.setHeader("Partwise-Upload", resumable.uploadId());
            if (resumable.metadata().contains(ShareOnUpload.OPTION)) {
                sharing.url(caller, resumable.uploadId())
                        .ifPresent(url -> response.setHeader(ShareOnUpload.HEADER, url));
            }
        }
    }

    static boolean hasContentType(HttpServletRequest request, String type) {
        return HeaderValue.parse(request.getContentType()).value().equals(type);
    }

    /** @param type the required Content-Type, or null if any is accepted */
    static void checkBodyHeaders(HttpServletRequest request, @Nullable String type) {
        boolean encoded = Collections.list(request.getHeaders("Content-Encoding")).stream()
                .anyMatch(coding -> !coding.equalsIgnoreCase("identity"));
        if ((type != null && !hasContentType(request, type)) || encoded) {
            throw ErrorCode.UNSUPPORTED_ENCODING.problem("Send the bytes"
                    + (type == null ? "" : " as Content-Type: " + type + ",") + " with no Content-Encoding.");
        }
    }

    static long offset(HttpServletRequest request) {
        Long offset = Numbers.header(request, "Upload-Offset");
        if (offset == null) {
            throw ErrorCode.INVALID_REQUEST.problem("PATCH needs Upload-Offset. HEAD returns its value.");
        }
        return offset;
    }
}
