package dev.partwise.platform.http;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.Settings;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.http.server.PathContainer;
import org.springframework.stereotype.Component;
import org.springframework.web.cors.CorsUtils;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;

/**
 * Handles CORS for the origins that the settings or a request link allow, and refuses state-changing requests from all
 * other origins. It uses only headers, because looking for a CSRF token would consume the body.
 */
@Component
@Order(Ordered.HIGHEST_PRECEDENCE + 3)
public final class CrossOriginFilter extends HttpFilter {
    private static final long serialVersionUID = 1;
    private static final String EXPOSED =
            "Location, Partwise-Upload, Partwise-Share, Partwise-Trash, Partwise-As-Of, Tus-Resumable, Tus-Version, Tus-Extension, Tus-Max-Size, Tus-Checksum-Algorithm,"
                    + " Upload-Offset, Upload-Length, Upload-Defer-Length, Upload-Metadata, Upload-Expires, Upload-Concat, Upload-Complete, Upload-Limit, Upload-Draft-Interop-Version, Accept-Ranges, Content-Disposition, Content-Range, ETag, Repr-Digest, Retry-After, X-Request-Id, DAV, Lock-Token";

    /** Uses Spring's path matching. Tomcat reads /files/..;/r/ as a link's path, but the routes do not. */
    private static final PathPattern LINK = PathPatternParser.defaultInstance.parse("/r/{token}/**");

    private static final Set<String> SAFE = Set.of("GET", "HEAD", "OPTIONS");

    private final transient Set<String> allowed;
    private final transient PublicUrl publicUrl;
    private final transient LinkOrigins links;

    /** Finds the origins that a request link allows. */
    public interface LinkOrigins {
        /** Empty if there is no such link. */
        Optional<List<String>> of(String token);
    }

    CrossOriginFilter(Settings settings, PublicUrl publicUrl, LinkOrigins links) {
        this.allowed = settings.cors().allowedOrigins().stream()
                .map(CrossOriginFilter::origin)
                .collect(Collectors.toSet());
        this.publicUrl = publicUrl;
        this.links = links;
    }

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        String origin = request.getHeader("Origin");
        String path = request.getRequestURI().substring(request.getContextPath().length());
        if (!allowed.isEmpty() || path.startsWith("/r/")) {
            response.addHeader("Vary", "Origin");
        }
        if (origin != null && isAllowed(request, origin, path)) {
            response.setHeader("Access-Control-Allow-Origin", origin);
            response.setHeader("Access-Control-Allow-Credentials", "true");
            response.setHeader("Access-Control-Expose-Headers", EXPOSED);
        } else if (path.startsWith("/d/")) {
            // A signed URL carries its own authorization.
            response.setHeader("Access-Control-Allow-Origin", "*");
            response.setHeader("Access-Control-Expose-Headers", EXPOSED);
        } else if (CorsUtils.isPreFlightRequest(request)
                || (!SAFE.contains(request.getMethod()) && isCrossOrigin(request, origin))) {
            throw refusal(
                    origin, path.startsWith("/r/") ? "the link's allowed_origins" : "partwise.cors.allowed-origins");
        }
        if (CorsUtils.isPreFlightRequest(request)) {
            response.setStatus(HttpServletResponse.SC_NO_CONTENT);
            String webDav = DavMount.contains(request) ? ", PROPFIND, PROPPATCH, MKCOL, COPY, MOVE, LOCK, UNLOCK" : "";
            response.setHeader("Access-Control-Allow-Methods", "GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS" + webDav);
            response.setHeader("Access-Control-Allow-Headers", request.getHeader("Access-Control-Request-Headers"));
            response.setHeader("Access-Control-Max-Age", "7200");
        } else {
            chain.doFilter(request, response);
        }
    }

    /** A link that lists origins refuses all others, whatever the settings allow. */
    private boolean isAllowed(HttpServletRequest request, String origin, String path) {
        PathPattern.PathMatchInfo link =
                isCrossOrigin(request, origin) ? LINK.matchAndExtract(PathContainer.parsePath(path)) : null;
        if (link == null) {
            return allowed.contains(origin(origin));
        }
        Optional<List<String>> named =
                links.of(requireNonNull(link.getUriVariables().get("token")));
        // If the link no longer exists, the calling page must still be able to read the 404.
        if (named.isEmpty() || named.get().contains(origin(origin))) {
            return true;
        }
        if (!named.get().isEmpty()) {
            throw refusal(origin, "the link's allowed_origins");
        }
        return allowed.contains(origin(origin));
    }

    private static Problem refusal(@Nullable String origin, String list) {
        return ErrorCode.FORBIDDEN.problem(
                "The request came from a page of another site" + (origin == null ? "" : ", " + Problem.quote(origin))
                        + ". To allow that site, add it to " + list + ".");
    }

    /** Browsers send Sec-Fetch-Site only to HTTPS and localhost. With no Origin either, the client is not a browser. */
    private boolean isCrossOrigin(HttpServletRequest request, @Nullable String origin) {
        String site = request.getHeader("Sec-Fetch-Site");
        if (site != null) {
            return !site.equals("same-origin") && !site.equals("none");
        }
        return origin != null
                && !origin(origin).equals(origin(publicUrl.of(request)))
                && !origin(origin).equals(origin(request.getScheme() + "://" + request.getHeader("Host")));
    }

    /** Scheme, host and port as a browser writes them. */
    public static String origin(String url) {
        return url.toLowerCase(Locale.ROOT)
                .replaceFirst("(://[^/?#]*)[/?#].*", "$1")
                .replaceFirst("^(http://.*):80$|^(https://.*):443$", "$1$2");
    }
}
