package dev.partwise.platform.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import jakarta.servlet.http.HttpServletRequest;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.text.Normalizer;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns a client's file name into a path. Paths are only metadata, and never reach the file system. */
public final class FilePaths {
    private static final String UNNAMED = "upload";
    public static final int MAX_LENGTH = 4096;
    private static final int LONGEST_EXTENSION = 16;
    private static final Pattern WINDOWS_ABSOLUTE = Pattern.compile("[A-Za-z]:[\\\\/]|\\\\\\\\");

    private FilePaths() {}

    /** The first of the names that is not empty after cleaning, or else "upload". */
    public static String firstOf(@Nullable String... names) {
        for (String name : names) {
            String path = name == null ? "" : clean(name);
            if (!path.isEmpty()) {
                return path;
            }
        }
        return UNNAMED;
    }

    /** JavaScript clients send a missing folder as one of these words. */
    public static @Nullable String unlessMissing(@Nullable String relativePath) {
        return "null".equals(relativePath) || "undefined".equals(relativePath) ? null : relativePath;
    }

    /** NFC, without control characters and without empty, "." and ".." segments. May be empty. */
    public static String clean(String name) {
        if (name.length() > MAX_LENGTH) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "The file name " + Problem.quote(name) + " is longer than " + MAX_LENGTH + " characters.");
        }
        if (isPlain(name)) {
            return name;
        }
        StringBuilder printable = new StringBuilder(name.length());
        name.codePoints()
                .filter(c -> !Character.isISOControl(c))
                .forEach(c -> printable.appendCodePoint(Character.getType(c) == Character.SURROGATE ? 0xFFFD : c));
        String text = Normalizer.normalize(printable, Normalizer.Form.NFC);
        if (WINDOWS_ABSOLUTE.matcher(text).lookingAt()) {
            text = lastSegment(text.replace('\\', '/'));
        }
        StringJoiner path = new StringJoiner("/");
        for (String segment : text.split("/", -1)) {
            if (!segment.isEmpty() && !segment.equals(".") && !segment.equals("..")) {
                path.add(segment);
            }
        }
        // Dropping segments can uncover a drive letter, and cleaning a path twice must not change it.
        return WINDOWS_ABSOLUTE.matcher(path.toString()).lookingAt() ? clean(path.toString()) : path.toString();
    }

    /** The fast path for most names: ASCII that needs no cleaning. */
    private static boolean isPlain(String name) {
        char before = '/';
        for (int i = 0; i < name.length(); i++) {
            char c = name.charAt(i);
            if (c < ' ' || c > '~' || c == ':' || c == '\\' || (before == '/' && (c == '/' || c == '.'))) {
                return false;
            }
            before = c;
        }
        return before != '/';
    }

    /** The path in a URL under /files/. It uses the raw URI, because routing treats a semicolon as a parameter. */
    public static String ofRoute(HttpServletRequest request) {
        String uri = request.getRequestURI();
        int slash = uri.indexOf('/', request.getContextPath().length() + 1);
        return slash < 0 ? "" : clean(Percent.decode(uri.substring(slash + 1)));
    }

    /** The {@linkplain #exact exact} path in the URL, after that many segments of the route. */
    public static String exactOfRoute(HttpServletRequest request, int skipped) {
        String[] parts = request.getRequestURI()
                .substring(request.getContextPath().length())
                .split("/", skipped + 2);
        return parts.length < skipped + 2 ? "" : exact(Percent.decode(parts[skipped + 1]));
    }

    /** Like {@link #clean}, but refuses to drop anything, so that a move or delete cannot hit another file. */
    public static String exact(String text) {
        String path = clean(text);
        if (!path.equals(Normalizer.normalize(text, Normalizer.Form.NFC)
                .replaceAll("/+", "/")
                .replaceAll("^/|/\\z", ""))) {
            throw ErrorCode.INVALID_REQUEST.problem("The path " + Problem.quote(text)
                    + " cannot have . or .. as a name, a control character, or a drive at its start.");
        }
        return path;
    }

    /** The parent folder's path, which is empty for the root. */
    public static String parentOf(String path) {
        return path.substring(0, Math.max(0, path.lastIndexOf('/')));
    }

    public static String join(String folder, String name) {
        return folder.isEmpty() || name.isEmpty() ? folder + name : folder + "/" + name;
    }

    /** Where a name's extension begins, or its length if it has none. */
    public static int extensionAt(String name) {
        int dot = name.lastIndexOf('.');
        return dot > 0 && name.length() - dot <= LONGEST_EXTENSION ? dot : name.length();
    }

    /** Shortens a name to at most that many bytes of UTF-8, and keeps its extension. */
    public static String shorten(String name, int bytes) {
        int dot = extensionAt(name);
        int tar = dot - ".tar".length();
        int end = name.regionMatches(true, tar, ".tar.", 0, ".tar.".length()) ? tar : dot;
        ByteBuffer stem = ByteBuffer.allocate(bytes - name.substring(end).getBytes(UTF_8).length);
        UTF_8.newEncoder().encode(CharBuffer.wrap(name, 0, end), stem, true);
        return UTF_8.decode(stem.flip()) + name.substring(end);
    }

    public static String lastSegment(String path) {
        return path.substring(path.lastIndexOf('/') + 1);
    }
}
