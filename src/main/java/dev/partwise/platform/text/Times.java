package dev.partwise.platform.text;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.time.DateTimeException;
import java.time.OffsetDateTime;

/** Parses the times by which lists are filtered. */
public final class Times {
    private Times() {}

    /** Reads a date or an RFC 3339 time as milliseconds since 1970. */
    public static long millis(String name, String text) {
        try {
            // The plus of a zone offset arrives as a space unless it was escaped.
            return OffsetDateTime.parse(text.length() == 10 ? text + "T00:00:00Z" : text.replace(' ', '+'))
                    .toInstant()
                    .toEpochMilli();
        } catch (DateTimeException | ArithmeticException e) {
            throw ErrorCode.INVALID_REQUEST.problem(name + " is " + Problem.quote(text)
                    + ". Give a date such as 2026-01-31, or a time such as 2026-01-31T12:00:00Z.");
        }
    }
}
