package dev.partwise.links.signed;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.download.DownloadOptions;
import dev.partwise.files.download.Downloads;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.Durations;
import dev.partwise.preview.image.Thumbnails;
import dev.partwise.preview.image.Variant;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.lang3.ObjectUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** Serves signed URLs, and signs them for callers that do not sign their own. */
@RestController
final class SignedUrlController {
    private static final String[] MEMBERS = Stream.concat(Stream.of("expires_in"), DisplayOptions.NAMES.stream())
            .toArray(String[]::new);

    private final SignedUrlTokens tokens;
    private final FileCatalog files;
    private final Downloads downloads;
    private final Thumbnails thumbnails;
    private final SignedVariants variants;
    private final Limits limits;
    private final Clock clock;

    record SignedUrl(String url, @Nullable Instant expiresAt) {}

    SignedUrlController(
            SignedUrlTokens tokens,
            FileCatalog files,
            Downloads downloads,
            Thumbnails thumbnails,
            SignedVariants variants,
            Settings settings,
            Clock clock) {
        this.clock = clock;
        this.tokens = tokens;
        this.files = files;
        this.downloads = downloads;
        this.thumbnails = thumbnails;
        this.variants = variants;
        this.limits = settings.limits();
    }

    @PostMapping("/api/files/{id}/url")
    SignedUrl sign(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        StoredFile file = files.get(caller.owner(), id);
        Params params = Params.read(request, limits, MEMBERS);
        DisplayOptions displayOptions = DisplayOptions.of(params);
        Instant until = expiry(params, displayOptions.isPublic());
        variants.of(file, displayOptions, null);
        response.setHeader("Cache-Control", "no-store");
        return new SignedUrl(
                caller.baseUrl() + "/d/" + tokens.sign(caller, new SignedUrlTokens.Grant(file, until, displayOptions)),
                until);
    }

    private @Nullable Instant expiry(Params params, boolean isPublic) {
        if (isPublic) {
            if (!params.text("expires_in").isEmpty()) {
                throw ErrorCode.INVALID_REQUEST.problem(
                        "A public URL does not expire. Leave out expires_in or public.");
            }
            return null;
        }
        Duration lifetime = Durations.parse("expires_in", params.label("expires_in", "1h"));
        if (lifetime == null) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "A signed URL must expire, unless it is public. Set expires_in to a duration, such as 1h or 365d.");
        }
        // Rounded up, since exp is in whole seconds.
        return clock.instant().plus(lifetime).plusMillis(999).truncatedTo(ChronoUnit.SECONDS);
    }

    /** No cache may keep a public file for longer than the server will. */
    private DownloadOptions downloadOptions(SignedUrlTokens.Grant grant) {
        DisplayOptions options = grant.displayOptions();
        Instant until = requireNonNullElse(grant.until(), Instant.MAX);
        Instant deleted = options.isPublic()
                ? files.expiries(List.of(grant.file()))
                        .getOrDefault(grant.file().id(), until)
                : until;
        return new DownloadOptions(options.inline(), ObjectUtils.min(until, deleted), options.isPublic());
    }

    /** The path after the JWT only gives people and programs a file name. It is not signed, so it is ignored. */
    @GetMapping("/d/{token}/**")
    void serve(@PathVariable String token, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        try {
            SignedUrlTokens.Grant grant = tokens.check(token);
            DownloadOptions downloadOptions = downloadOptions(grant);
            if (grant.displayOptions().isAuto()) {
                response.addHeader("Vary", "Accept");
            }
            Variant variant = variants.of(grant.file(), grant.displayOptions(), request.getHeader("Accept"));
            if (variant == null) {
                downloads.send(grant.file(), downloadOptions, request, response);
            } else {
                thumbnails.send(grant.file(), variant, downloadOptions, request, response);
            }
        } catch (IOException | RuntimeException e) {
            response.setHeader("Cache-Control", "no-store");
            throw e;
        }
    }
}
