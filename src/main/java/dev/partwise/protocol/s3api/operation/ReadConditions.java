package dev.partwise.protocol.s3api.operation;

import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Request;
import dev.partwise.protocol.s3api.object.S3Object;
import org.apache.tomcat.util.http.FastHttpDateFormat;
import org.jspecify.annotations.Nullable;

/** The conditions of a download or of a copy's source. As at Amazon, one on the ETag overrides its twin on the time. */
final class ReadConditions {
    private ReadConditions() {}

    /**
     * Returns false if the client has the object already, and throws if it is not the one that the client wants.
     *
     * @param prefix of the headers' names
     */
    static boolean check(S3Request request, String prefix, S3Object object) {
        long modified = object.lastModified().getEpochSecond();
        String match = request.header(prefix + "if-match");
        long unmodifiedSince = seconds(request.header(prefix + "if-unmodified-since"));
        if (match != null ? !object.info().matches(match) : unmodifiedSince >= 0 && modified > unmodifiedSince) {
            throw S3Error.PreconditionFailed.because("The object does not meet If-Match or If-Unmodified-Since.");
        }
        String noneMatch = request.header(prefix + "if-none-match");
        return noneMatch != null
                ? !object.info().matches(noneMatch.replace("W/", ""))
                : modified > seconds(request.header(prefix + "if-modified-since"));
    }

    /** Returns -1 for a date that is missing or invalid, which HTTP says to ignore. */
    static long seconds(@Nullable String date) {
        long millis = date == null ? -1 : FastHttpDateFormat.parseDate(date);
        return millis < 0 ? -1 : millis / 1000;
    }
}
