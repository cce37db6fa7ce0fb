package dev.partwise.protocol.s3api;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.CrossOriginFilter;
import dev.partwise.platform.settings.Settings;
import dev.partwise.protocol.s3api.http.S3Error;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Set;
import java.util.stream.Collectors;
import org.springframework.stereotype.Component;
import org.springframework.web.cors.CorsUtils;

/** Lets the pages of partwise.cors.allowed-origins use presigned URLs. No cookie counts here, so others are only not answered. */
@Component
final class S3Cors {
    private final Set<String> allowed;

    S3Cors(Settings settings) {
        this.allowed = settings.cors().allowedOrigins().stream()
                .map(CrossOriginFilter::origin)
                .collect(Collectors.toSet());
    }

    /** Sets the headers, and returns whether the request was a preflight, which needs nothing more. */
    boolean apply(HttpServletRequest request, HttpServletResponse response) {
        String origin = request.getHeader("Origin");
        boolean known = origin != null && allowed.contains(CrossOriginFilter.origin(origin));
        if (!allowed.isEmpty()) {
            response.setHeader("Vary", "Origin");
        }
        if (known) {
            response.setHeader("Access-Control-Allow-Origin", origin);
            response.setHeader(
                    "Access-Control-Expose-Headers", "ETag, Location, Content-Range, Content-Disposition, *");
        }
        if (!request.getMethod().equals("OPTIONS")) {
            return false;
        }
        if (!CorsUtils.isPreFlightRequest(request)) {
            throw S3Error.InvalidRequest.because("OPTIONS needs the headers Origin and Access-Control-Request-Method.");
        }
        if (!known) {
            throw S3Error.AccessForbidden.because("To let pages of " + Problem.quote(String.valueOf(origin))
                    + " use the S3 API, add it to partwise.cors.allowed-origins.");
        }
        response.setHeader("Access-Control-Allow-Methods", "GET, HEAD, PUT, POST, DELETE");
        response.setHeader("Access-Control-Allow-Headers", request.getHeader("Access-Control-Request-Headers"));
        response.setHeader("Access-Control-Max-Age", "7200");
        return true;
    }
}
