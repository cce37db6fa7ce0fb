package dev.partwise.accounts;

import dev.partwise.platform.error.ErrorCode;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

/** In local mode, refuses any request that might not come from this machine. */
@Component
@Order(Ordered.HIGHEST_PRECEDENCE + 4)
final class LocalOnlyFilter extends HttpFilter {
    private static final long serialVersionUID = 1;
    private static final Pattern LOOPBACK_HOST =
            Pattern.compile("(?i)(([\\w-]+\\.)*localhost\\.?|127(\\.\\d{1,3}){3}|\\[(::|(0+:){7})0*1])(:\\d+)?");
    private static final List<String> PROXY_HEADERS = List.of(
            "Forwarded",
            "X-Forwarded-For",
            "X-Forwarded-Host",
            "X-Forwarded-Proto",
            "X-Forwarded-Prefix",
            "X-Real-IP",
            "Via",
            "CF-Connecting-IP");

    private final boolean local;

    LocalOnlyFilter(LoginMode mode) {
        this.local = mode.isLocal();
    }

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        if (local) {
            checkLocal(request);
        }
        chain.doFilter(request, response);
    }

    /** Refuses other host names, which a hostile page could use (DNS rebinding), and proxies, which let anyone in. */
    private static void checkLocal(HttpServletRequest request) {
        String host = request.getHeader("Host");
        String address = request.getRemoteAddr();
        boolean proxied = !LOOPBACK_HOST
                .matcher(address.contains(":") ? "[" + address + "]" : address)
                .matches();
        for (String name : PROXY_HEADERS) {
            proxied |= request.getHeader(name) != null;
        }
        if (proxied || (host != null && !LOOPBACK_HOST.matcher(host).matches())) {
            throw ErrorCode.FORBIDDEN.problem("Partwise runs in local mode, with no login, so it answers "
                    + (proxied ? "no request that came through a proxy" : "only at localhost")
                    + ". Set partwise.admin.password and restart to use it from elsewhere.");
        }
    }
}
