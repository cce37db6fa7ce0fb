package dev.partwise.protocol.tus;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.regex.Pattern;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

/** Adds the protocol version to every tus response, including errors from access control. */
@Component
@Order(Ordered.HIGHEST_PRECEDENCE + 2)
final class TusHeaders extends HttpFilter {
    static final String VERSION = "1.0.0";

    private static final long serialVersionUID = 1;
    private static final Pattern ROUTE = Pattern.compile("/(api|r/[^/]+)/tus(/.*)?");

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        if (ROUTE.matcher(request.getServletPath()).matches()) {
            response.setHeader("Tus-Resumable", VERSION);
            response.setHeader("Cache-Control", "no-store");
        }
        chain.doFilter(request, response);
    }
}
