package dev.partwise.files.download;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.text.FilePaths;
import jakarta.servlet.http.HttpServletRequest;
import org.springframework.web.util.UriUtils;

/** Content-Disposition for a download. */
public final class Disposition {
    /** In bytes. No common file system takes a longer name. */
    private static final int LONGEST = 255;

    private Disposition() {}

    /**
     * Browsers read {@code filename*}. curl reads only {@code filename} and takes its bytes as they are, so that one is
     * raw UTF-8, without the quote and the backslash, which curl does not unescape. aria2 ignores a header with such
     * bytes, and so gets ASCII.
     */
    public static String of(String type, String filename, HttpServletRequest request) {
        String name = FilePaths.shorten(filename, LONGEST);
        String plain = name.replace('"', '\'').replace('\\', '_');
        boolean strict = String.valueOf(request.getHeader("User-Agent")).startsWith("aria2");
        return type + "; filename=\""
                + (strict ? plain.replaceAll("[^ -~]", "_") : new String(plain.getBytes(UTF_8), ISO_8859_1))
                + "\"; filename*=UTF-8''" + UriUtils.encode(name, UTF_8);
    }
}
