package dev.partwise.links.signed;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.download.Downloads;
import dev.partwise.files.download.Manner;
import dev.partwise.platform.error.Code;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.Lifetimes;
import dev.partwise.preview.image.Box;
import dev.partwise.preview.image.Resizer;
import dev.partwise.preview.image.SmallPictures;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.stream.Stream;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** Serves signed addresses, and signs one for those who would rather not. */
@RestController
final class SignedController {
    private static final String[] MEMBERS =
            Stream.concat(Stream.of("expires_in"), Showing.NAMES.stream()).toArray(String[]::new);

    private final AddressTokens tokens;
    private final FileCatalog files;
    private final Downloads downloads;
    private final SmallPictures pictures;
    private final Limits limits;

    record Address(String url, Instant expiresAt) {}

    SignedController(
            AddressTokens tokens, FileCatalog files, Downloads downloads, SmallPictures pictures, Settings settings) {
        this.tokens = tokens;
        this.files = files;
        this.downloads = downloads;
        this.pictures = pictures;
        this.limits = settings.limits();
    }

    @PostMapping("/api/files/{id}/url")
    Address sign(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        StoredFile file = files.get(caller.owner(), id);
        Params params = Params.read(request, limits, MEMBERS);
        Duration lifetime = Lifetimes.parse("expires_in", params.label("expires_in", "1h"));
        if (lifetime == null) {
            throw Code.INVALID_REQUEST.problem(
                    "A signed address must expire. Give expires_in a span, such as 1h or 365d.");
        }
        Showing showing = Showing.of(params);
        if (showing.box() != null) {
            Resizer.check(file);
        }
        // Rounded up, since exp is in whole seconds.
        Instant until = Instant.now().plus(lifetime).plusMillis(999).truncatedTo(ChronoUnit.SECONDS);
        response.setHeader("Cache-Control", "no-store");
        return new Address(
                caller.baseUrl() + "/d/" + tokens.sign(caller.owner(), new AddressTokens.Grant(file, until, showing)),
                until);
    }

    /** What follows the JWT is for people and for programs that go by a name. It is not signed, so it decides nothing. */
    @GetMapping("/d/{token}/**")
    void serve(@PathVariable String token, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        try {
            AddressTokens.Grant grant = tokens.check(token);
            Manner manner = new Manner(grant.showing().inline(), grant.until());
            Box box = grant.showing().box();
            if (box == null) {
                downloads.send(grant.file(), manner, request, response);
            } else {
                pictures.send(grant.file(), box, manner, request, response);
            }
        } catch (IOException | RuntimeException e) {
            response.setHeader("Cache-Control", "no-store");
            throw e;
        }
    }
}
