package dev.partwise.platform.http;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.Sizes;
import dev.partwise.platform.settings.StartupException;
import jakarta.servlet.ServletContext;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.web.servlet.ServletContextInitializer;
import org.springframework.http.CacheControl;
import org.springframework.http.MediaType;
import org.springframework.http.MediaTypeFactory;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** The site's name and logo. All templates, including the error page, see it as {@code application.site}. */
@RestController
public final class Site implements ServletContextInitializer {
    private static final int MAX_LOGO_SIZE = 2 << 20;

    private final String name;
    private final @Nullable String logoUrl;
    private final @Nullable ResponseEntity<byte[]> file;

    Site(Settings settings) {
        String logo = settings.site().logo().strip();
        this.name = settings.site().name();
        this.logoUrl = logo.matches("https?://[\\w.:-]+/\\S*") ? logo : null;
        this.file = logo.isEmpty() || logoUrl != null ? null : read(logo.replaceFirst("^file:(//)?", ""));
    }

    @Override
    public void onStartup(ServletContext application) {
        application.setAttribute("site", this);
    }

    private static ResponseEntity<byte[]> read(String path) {
        MediaType type = MediaTypeFactory.getMediaType(path).orElse(MediaType.ALL);
        try {
            if (type.getType().equals("image") && Files.size(Path.of(path)) <= MAX_LOGO_SIZE) {
                return ResponseEntity.ok()
                        .contentType(type)
                        .cacheControl(CacheControl.maxAge(Duration.ofMinutes(10)))
                        .header("X-Content-Type-Options", "nosniff")
                        .header("Content-Security-Policy", "sandbox")
                        .body(Files.readAllBytes(Path.of(path)));
            }
        } catch (IOException | InvalidPathException unreadable) {
            // Refused below.
        }
        throw new StartupException(
                "partwise.site.logo is " + path + ", which is not a readable image.",
                "Give the path of a .png, .jpg, .svg or .webp file of up to " + Sizes.format(MAX_LOGO_SIZE)
                        + ", or an https:// URL.");
    }

    public String name() {
        return name;
    }

    /** An absolute URL, or a path within the service. */
    public String logo() {
        return requireNonNullElse(logoUrl, file == null ? "/assets/icon.svg" : "/assets/logo");
    }

    /** The origin of an external logo, or "". */
    String logoOrigin() {
        return logoUrl == null ? "" : CrossOriginFilter.origin(logoUrl);
    }

    @GetMapping("/assets/logo")
    ResponseEntity<byte[]> logoFile() {
        return Optional.ofNullable(file).orElseThrow(() -> ErrorCode.NOT_FOUND.problem("No logo file is set."));
    }
}
