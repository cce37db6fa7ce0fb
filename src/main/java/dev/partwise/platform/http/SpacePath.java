package dev.partwise.platform.http;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.text.Percent;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

/**
 * Lets a URL name its space, as /spaces/ID/browse does. The prefix is removed before hooks and access rules see the
 * path, so it is no way around them.
 */
@Component
@Order(Ordered.HIGHEST_PRECEDENCE)
public final class SpacePath extends HttpFilter {
    private static final long serialVersionUID = 1;
    private static final String ATTRIBUTE = "partwise.space";
    private static final String START = "/spaces/";
    private static final Pattern PREFIXED = Pattern.compile(START + "([a-z0-9]{1,64})(/.*)?");

    /** A route that is not listed belongs to the account or the server, and refuses a token that is bound to a space. */
    private static final Pattern IN_SPACE = Pattern.compile(
            "(?s)/|/(?:browse|view|uploads|inbox|links|trash|activity|members|keys|unfinished|files|dav"
                    + "|api/(?:uploads|files|folders|trash|shares|requests|keys|tus|filepond|unfinished|activity|list))(?:/.*)?");

    /** The prefix of a space. */
    public static String of(String space) {
        return START + space;
    }

    /** The space that the request's URL named. */
    public static @Nullable String space(HttpServletRequest request) {
        return (String) request.getAttribute(ATTRIBUTE);
    }

    /** The prefix that the request's URL had, or "". */
    public static String prefix(HttpServletRequest request) {
        String space = space(request);
        return space == null ? "" : of(space);
    }

    /** The path as routes match it: decoded, and without parameters after a semicolon. */
    public static String route(HttpServletRequest request) {
        return route(request.getRequestURI().substring(request.getContextPath().length()));
    }

    private static String route(String path) {
        return Percent.decode(path.indexOf(';') < 0 ? path : path.replaceAll(";[^/]*", ""));
    }

    /** Whether a request for this {@linkplain #route route} acts in a space. */
    public static boolean actsInSpace(String route) {
        return IN_SPACE.matcher(route).matches();
    }

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        Matcher prefixed = PREFIXED.matcher(
                request.getRequestURI().substring(request.getContextPath().length()));
        String path = prefixed.matches() ? requireNonNullElse(prefixed.group(2), "/") : "";
        if (path.isEmpty() || !actsInSpace(route(path))) {
            chain.doFilter(request, response);
            return;
        }
        request.setAttribute(ATTRIBUTE, prefixed.group(1));
        chain.doFilter(
                new HttpServletRequestWrapper(request) {
                    @Override
                    public String getRequestURI() {
                        return getContextPath() + path;
                    }

                    @Override
                    public String getServletPath() {
                        return route(path);
                    }
                },
                response);
    }
}
