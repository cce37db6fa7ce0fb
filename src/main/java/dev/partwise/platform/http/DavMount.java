package dev.partwise.platform.http;

import jakarta.servlet.http.HttpServletRequest;
import java.util.List;

/** Decides which requests are WebDAV. Access rules and routing both use it, so they cannot disagree on a path. */
public final class DavMount {
    public static final String PATH = "/dav";

    private DavMount() {}

    public static boolean contains(HttpServletRequest request) {
        String path = path(request);
        return path.equals(PATH) || path.startsWith(PATH + "/");
    }

    /** Requests under /dav, and those that Windows sends to the site's root before it mounts a folder. */
    public static boolean handles(HttpServletRequest request) {
        return contains(request) || (path(request).equals("/") && hasMethod(request, "OPTIONS", "PROPFIND"));
    }

    public static boolean handles(HttpServletRequest request, String... methods) {
        return handles(request) && hasMethod(request, methods);
    }

    /** Windows and Office probe for WebDAV without credentials. The response is the same for every path. */
    public static boolean isProbe(HttpServletRequest request) {
        return handles(request, "OPTIONS")
                && (!contains(request)
                        || String.valueOf(request.getHeader("User-Agent")).startsWith("Microsoft Office"));
    }

    private static boolean hasMethod(HttpServletRequest request, String... methods) {
        return List.of(methods).contains(request.getMethod());
    }

    private static String path(HttpServletRequest request) {
        return request.getRequestURI().substring(request.getContextPath().length());
    }
}
