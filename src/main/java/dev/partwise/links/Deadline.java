package dev.partwise.links;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.text.Durations;
import dev.partwise.platform.text.Times;
import dev.partwise.upload.body.reader.Params;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * When a request link's uploads are due, and how long before that its recipients are reminded.
 *
 * @param zone in which mails give the link's times
 * @param remind durations, as they were given
 */
public record Deadline(@Nullable Instant dueAt, ZoneId zone, List<String> remind) {
    public static final Deadline NONE = new Deadline(null, ZoneOffset.UTC, List.of());
    static final List<String> MEMBERS = List.of("due_at", "remind");
    private static final int MAX_REMINDERS = 10;

    /** Returns a copy in which the given parameters replace the current values. Reminders go with the due time. */
    Deadline with(Params params) {
        ZonedDateTime given = Times.zoned("due_at", params.text("due_at"));
        Instant due = given != null ? given.toInstant() : params.has("due_at") ? null : dueAt;
        List<String> spans = params.has("remind") ? readSpans(params.list("remind")) : due == null ? List.of() : remind;
        if (due == null && !spans.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "remind counts back from the time when files are due, so the link needs one (due_at).");
        }
        ZonedDateTime zoned =
                given != null || due != null ? given : Times.zoned("expires_at", params.text("expires_at"));
        return new Deadline(due, zoned == null ? zone : zoned.getZone(), spans);
    }

    private static List<String> readSpans(List<String> spans) {
        if (spans.size() > MAX_REMINDERS || spans.stream().anyMatch(span -> Durations.parse("remind", span) == null)) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "remind takes up to " + MAX_REMINDERS + " durations, such as 7d and 1d.");
        }
        return spans;
    }

    /** The time of the first reminder after this one, in milliseconds. */
    public @Nullable Long nextReminder(Instant after) {
        return remind.stream()
                .map(span -> requireNonNull(dueAt).minus(requireNonNull(Durations.parse("remind", span))))
                .filter(after::isBefore)
                .min(Comparator.naturalOrder())
                .map(Instant::toEpochMilli)
                .orElse(null);
    }

    public boolean isLate(Instant time) {
        return dueAt != null && time.isAfter(dueAt);
    }

    static Deadline read(ResultSet row) throws SQLException {
        return new Deadline(
                Rows.optionalTime(row, "due_at"),
                ZoneId.of(requireNonNullElse(row.getString("zone"), "Z")),
                List.of(StringUtils.split(requireNonNullElse(row.getString("remind"), ""), ',')));
    }
}
