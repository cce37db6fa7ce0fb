package dev.partwise.platform.text;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Parses the times that requests give. */
public final class Times {
    private Times() {}

    /**
     * Replaces the parameter zone by its effect on the dates in after and before. Pages show times in the user's time
     * zone, so days begin at the user's midnight.
     */
    public static Map<String, String> inZone(Map<String, String> parameters) {
        Map<String, String> filter = new TreeMap<>(parameters);
        String zone = filter.remove("zone");
        if (zone != null) {
            try {
                for (String bound : List.of("after", "before")) {
                    filter.computeIfPresent(
                            bound,
                            (name, day) -> LocalDate.parse(day)
                                    .atStartOfDay(ZoneId.of(zone))
                                    .toInstant()
                                    .toString());
                }
            } catch (DateTimeException unknown) {
                // millis then reads the dates as UTC, or reports the error.
            }
        }
        return filter;
    }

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

    /** Reads an RFC 3339 time, which may end in a zone such as [Europe/Berlin]. Returns null for an empty text. */
    public static @Nullable ZonedDateTime zoned(String name, String text) {
        if (text.isBlank()) {
            return null;
        }
        try {
            ZonedDateTime time = ZonedDateTime.parse(text.strip()).truncatedTo(ChronoUnit.MILLIS);
            if (time.getYear() >= 1970 && time.getYear() <= 9999) {
                return time;
            }
        } catch (DateTimeException malformed) {
            // Refused below.
        }
        throw ErrorCode.INVALID_REQUEST.problem(name + " is " + Problem.quote(text)
                + ". Give a date with its time and zone, such as 2030-01-31T17:00:00Z or 2030-01-31T17:00:00+01:00.");
    }
}
