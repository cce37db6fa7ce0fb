package dev.partwise.platform.http;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.settings.Settings;
import jakarta.servlet.http.HttpServletRequest;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ResponseCookie;
import org.springframework.stereotype.Component;
import org.springframework.util.StringUtils;

/** The service's base URL: partwise.public-url, or else what the request and its proxy's headers say. */
@Component
public final class PublicUrl {
    private static final Pattern HOST = Pattern.compile("[\\w.:\\[\\]-]++");
    private static final Pattern ORIGIN = Pattern.compile("(https?://([\\w.-]++|\\[[\\w:.]++])(?::\\d{1,5})?)(?:/.*)?");
    private static final Pattern SCHEME = Pattern.compile("https?");
    private static final Pattern PREFIX = Pattern.compile("(?:/[\\w.~%-]++)*+");

    private final @Nullable URI configured;

    PublicUrl(Settings settings) {
        URI url = settings.publicUrl();
        this.configured = url == null ? null : URI.create(url.toString().replaceAll("/+$", ""));
    }

    /** Such as {@code https://example.org/files}, with no slash at the end. */
    public String of(HttpServletRequest request) {
        if (configured != null) {
            return configured.toString();
        }
        String scheme = forwarded(request, "proto", "X-Forwarded-Proto", SCHEME).orElse(request.getScheme());
        String host = forwarded(request, "host", "X-Forwarded-Host", HOST)
                .or(() -> Optional.ofNullable(request.getHeader("Host")))
                .orElseGet(() -> request.getServerName() + ":" + request.getServerPort());
        String port = request.getHeader("X-Forwarded-Port");
        if (port != null
                && port.matches("\\d{1,5}")
                && !host.matches(".*:\\d+")
                && !port.equals(scheme.equals("https") ? "443" : "80")) {
            host += ":" + port;
        }
        return pageOrigin(request, host).orElse(scheme + "://" + host) + prefix(request);
    }

    /**
     * The origin of the page that sent the request, if it is on this host. A proxy that sets only Host hides the scheme
     * and often the port, and browsers block an http URL on an https page.
     */
    private static Optional<String> pageOrigin(HttpServletRequest request, String host) {
        boolean sameOrigin = "same-origin".equals(request.getHeader("Sec-Fetch-Site"));
        String stated = request.getHeader("Origin") == null && sameOrigin
                ? request.getHeader("Referer")
                : request.getHeader("Origin");
        Matcher page = ORIGIN.matcher(requireNonNullElse(stated, ""));
        if (!page.matches()) {
            return Optional.empty();
        }
        boolean hiddenScheme = page.group(1).equalsIgnoreCase("https://" + host.replaceFirst(":443$", ""));
        boolean hiddenPort = sameOrigin && page.group(2).equalsIgnoreCase(host);
        return hiddenScheme || hiddenPort ? Optional.of(page.group(1)) : Optional.empty();
    }

    /** The path of {@link #of}: empty, or starting with a slash. */
    public String prefix(HttpServletRequest request) {
        if (configured != null) {
            return configured.getRawPath();
        }
        String prefix = request.getHeader("X-Forwarded-Prefix");
        prefix = prefix == null ? "" : StringUtils.trimTrailingCharacter(prefix, '/');
        return (PREFIX.matcher(prefix).matches() ? prefix : "") + request.getContextPath();
    }

    /** The path and query of the page of ours that the request came from, without {@link #prefix}. */
    public Optional<String> referringPage(HttpServletRequest request) {
        String base = of(request);
        return Optional.ofNullable(request.getHeader("Referer"))
                .filter(page -> page.startsWith(base + "/"))
                .map(page -> page.substring(base.length()));
    }

    /** A Set-Cookie value with HttpOnly and SameSite=Lax. */
    public String cookie(HttpServletRequest request, String name, String value, String path, Duration lifetime) {
        return ResponseCookie.from(name, value)
                .path(prefix(request) + path)
                .maxAge(lifetime)
                .httpOnly(true)
                .sameSite("Lax")
                .secure(of(request).startsWith("https:"))
                .build()
                .toString();
    }

    /** What the first proxy saw, from Forwarded (RFC 7239) or else from the older header. */
    private static Optional<String> forwarded(
            HttpServletRequest request, String parameter, String legacyHeader, Pattern valid) {
        String standard = request.getHeader("Forwarded");
        String value = request.getHeader(legacyHeader);
        for (String pair : standard == null ? new String[0] : standard.split(",", 2)[0].split(";", -1)) {
            String[] halves = pair.strip().split("=", 2);
            if (halves.length == 2 && halves[0].equalsIgnoreCase(parameter)) {
                value = halves[1].replace("\"", "");
            }
        }
        return Optional.ofNullable(value)
                .map(list -> list.split(",", 2)[0].strip())
                .filter(first -> valid.matcher(first).matches());
    }
}
