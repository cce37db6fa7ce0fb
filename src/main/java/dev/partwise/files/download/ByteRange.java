package dev.partwise.files.download;

import dev.partwise.platform.error.Problem;
import jakarta.servlet.http.HttpServletResponse;
import java.math.BigInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The one range of a Range header (RFC 9110, 14). */
public record ByteRange(long start, long length) {
    private static final Pattern SINGLE = Pattern.compile("(?i)bytes= *(\\d*)-(\\d*)");
    private static final BigInteger LARGEST = BigInteger.valueOf(Long.MAX_VALUE);

    /** Sets the status and headers of a response with this range. */
    public void describe(HttpServletResponse response, long size) {
        response.setStatus(HttpServletResponse.SC_PARTIAL_CONTENT);
        response.setHeader("Content-Range", "bytes " + start + "-" + (start + length - 1) + "/" + size);
        response.setContentLengthLong(length);
    }

    /** Returns null if the whole file should be sent: no header, a malformed one, several ranges, or an empty file. */
    public static @Nullable ByteRange parse(@Nullable String header, long size) {
        Matcher range = SINGLE.matcher(header == null ? "" : header);
        if (size == 0
                || !range.matches()
                || (range.group(1).isEmpty() && range.group(2).isEmpty())) {
            return null;
        }
        boolean suffix = range.group(1).isEmpty();
        long first = suffix ? Math.max(0, size - number(range.group(2))) : number(range.group(1));
        long last = suffix || range.group(2).isEmpty() ? Long.MAX_VALUE : number(range.group(2));
        if (last < first) {
            return null;
        }
        if (first >= size) {
            throw Problem.of(416, "The range lies outside the file, which has " + size + " bytes.")
                    .withHeader("Content-Range", "bytes */" + size);
        }
        return new ByteRange(first, Math.min(last, size - 1) - first + 1);
    }

    private static long number(String digits) {
        return new BigInteger(digits).min(LARGEST).longValue();
    }
}
