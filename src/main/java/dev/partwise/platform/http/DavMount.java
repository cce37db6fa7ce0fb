package dev.partwise.platform.http;

import jakarta.servlet.http.HttpServletRequest;
import java.util.List;

/** Which requests are WebDAV's. Access rules and routing both ask here, so they cannot read a path differently. */
public final class DavMount {
    public static final String PATH = "/dav";

    private DavMount() {}

    public static boolean contains(HttpServletRequest request) {
        String path = path(request);
        return path.equals(PATH) || path.startsWith(PATH + "/");
    }

    /** Those, and what Windows asks of the site's root before it mounts a folder. */
    public static boolean handles(HttpServletRequest request) {
        return contains(request) || (path(request).equals("/") && hasMethod(request, "OPTIONS", "PROPFIND"));
    }

    public static boolean handles(HttpServletRequest request, String... methods) {
        return handles(request) && hasMethod(request, methods);
    }

    /** Windows and Office ask without credentials whether this is WebDAV. The answer is the same for every path. */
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
