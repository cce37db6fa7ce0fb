package dev.partwise.platform.tomcat;

import jakarta.servlet.ServletRequest;
import java.nio.file.Path;
import org.apache.catalina.Globals;

/** Tomcat's sendfile support, in which the kernel sends a file after the request's handlers have returned. */
public final class Sendfile {
    private static final String FORBIDDEN = Sendfile.class.getName();

    private Sendfile() {}

    public static boolean isSupported(ServletRequest request) {
        return request.getAttribute(FORBIDDEN) == null
                && Boolean.TRUE.equals(request.getAttribute(Globals.SENDFILE_SUPPORTED_ATTR));
    }

    /** Makes the request's own thread write the response. */
    public static void forbid(ServletRequest request) {
        request.setAttribute(FORBIDDEN, true);
    }

    /** Tomcat opens the file later, so it must stay where it is. */
    public static void send(ServletRequest request, Path file, long start, long length) {
        request.setAttribute(Globals.SENDFILE_FILENAME_ATTR, file.toString());
        request.setAttribute(Globals.SENDFILE_FILE_START_ATTR, start);
        request.setAttribute(Globals.SENDFILE_FILE_END_ATTR, start + length);
    }

    public static boolean isPending(ServletRequest request) {
        return request.getAttribute(Globals.SENDFILE_FILENAME_ATTR) != null;
    }

    public static void cancel(ServletRequest request) {
        request.removeAttribute(Globals.SENDFILE_FILENAME_ATTR);
    }
}
