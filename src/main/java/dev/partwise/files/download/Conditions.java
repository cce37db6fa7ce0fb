package dev.partwise.files.download;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.ETags;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Instant;
import java.util.function.Predicate;
import org.apache.tomcat.util.http.FastHttpDateFormat;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates a download's conditional headers (RFC 9110, 13).
 *
 * @param sameSince whether the URL has served this content ever since a time, which is not before {@code modified}
 */
public record Conditions(String etag, Instant modified, Predicate<Instant> sameSince) {

    /** For a URL whose content never changes. */
    public static Conditions fixed(String tag, Instant modified) {
        return new Conditions('"' + tag + '"', modified, time -> true);
    }

    /** Sets ETag and Last-Modified. Returns true if the response is a 304. */
    public boolean answer(HttpServletRequest request, HttpServletResponse response) {
        String required = request.getHeader("If-Match");
        if (required != null && !ETags.matchStrongly(required, etag)) {
            throw Problem.of(412, "The file's ETag does not match If-Match.");
        }
        Instant unmodified = date(request.getHeader("If-Unmodified-Since"));
        if (required == null && unmodified != null && !isUnchangedSince(unmodified)) {
            throw Problem.of(412, "The file has changed since the time in If-Unmodified-Since.");
        }
        response.setHeader("ETag", etag);
        response.setDateHeader("Last-Modified", modified.toEpochMilli());
        String known = request.getHeader("If-None-Match");
        Instant since = date(request.getHeader("If-Modified-Since"));
        boolean same = known != null ? ETags.matchWeakly(known, etag) : since != null && isUnchangedSince(since);
        if (same) {
            response.setStatus(HttpServletResponse.SC_NOT_MODIFIED);
        }
        return same;
    }

    /** Whether there is a Range header, and If-Range is absent or matches. */
    public boolean wantsRange(HttpServletRequest request) {
        String condition = request.getHeader("If-Range");
        Instant date = date(condition);
        return request.getHeader("Range") != null
                && (condition == null
                        || condition.equals(etag)
                        || (date != null
                                && date.getEpochSecond() == modified.getEpochSecond()
                                && sameSince.test(date)));
    }

    private boolean isUnchangedSince(Instant time) {
        return time.getEpochSecond() >= modified.getEpochSecond() && sameSince.test(time);
    }

    /** Returns null for an invalid date, which the standard says to ignore. */
    private static @Nullable Instant date(@Nullable String header) {
        long millis = header == null
                ? -1
                : FastHttpDateFormat.parseDate(header.replaceFirst(";.*", "").replaceFirst("  ", " 0"));
        return millis < 0 ? null : Instant.ofEpochMilli(millis);
    }
}
