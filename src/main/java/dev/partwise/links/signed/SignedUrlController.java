package dev.partwise.links.signed;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.download.DownloadOptions;
import dev.partwise.files.download.Downloads;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.Durations;
import dev.partwise.preview.image.Resizer;
import dev.partwise.preview.image.TargetSize;
import dev.partwise.preview.image.Thumbnails;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.stream.Stream;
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
    private final Limits limits;
    private final Clock clock;

    record SignedUrl(String url, Instant expiresAt) {}

    SignedUrlController(
            SignedUrlTokens tokens,
            FileCatalog files,
            Downloads downloads,
            Thumbnails thumbnails,
            Settings settings,
            Clock clock) {
        this.clock = clock;
        this.tokens = tokens;
        this.files = files;
        this.downloads = downloads;
        this.thumbnails = thumbnails;
        this.limits = settings.limits();
    }

    @PostMapping("/api/files/{id}/url")
    SignedUrl sign(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        StoredFile file = files.get(caller.owner(), id);
        Params params = Params.read(request, limits, MEMBERS);
        Duration lifetime = Durations.parse("expires_in", params.label("expires_in", "1h"));
        if (lifetime == null) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "A signed URL must expire. Set expires_in to a duration, such as 1h or 365d.");
        }
        DisplayOptions displayOptions = DisplayOptions.of(params);
        if (displayOptions.targetSize() != null) {
            Resizer.check(file);
        }
        // Rounded up, since exp is in whole seconds.
        Instant until = clock.instant().plus(lifetime).plusMillis(999).truncatedTo(ChronoUnit.SECONDS);
        response.setHeader("Cache-Control", "no-store");
        return new SignedUrl(
                caller.baseUrl() + "/d/" + tokens.sign(caller, new SignedUrlTokens.Grant(file, until, displayOptions)),
                until);
    }

    /** The path after the JWT only gives people and programs a file name. It is not signed, so it is ignored. */
    @GetMapping("/d/{token}/**")
    void serve(@PathVariable String token, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        try {
            SignedUrlTokens.Grant grant = tokens.check(token);
            DownloadOptions downloadOptions =
                    new DownloadOptions(grant.displayOptions().inline(), grant.until());
            TargetSize targetSize = grant.displayOptions().targetSize();
            if (targetSize == null) {
                downloads.send(grant.file(), downloadOptions, request, response);
            } else {
                thumbnails.send(grant.file(), targetSize, downloadOptions, request, response);
            }
        } catch (IOException | RuntimeException e) {
            response.setHeader("Cache-Control", "no-store");
            throw e;
        }
    }
}
