package dev.partwise.links.page;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** A link's times on its form: a date and an hour each, in the zone that the input zone names. */
final class FormTimes {
    private static final String ZONE = "zone";

    private FormTimes() {}

    /** Writes it in UTC. The page's script moves it to the browser's zone. */
    static void write(String input, @Nullable Instant time, Map<String, String> form) {
        form.put(
                input,
                time == null
                        ? ""
                        : LocalDateTime.ofInstant(time, ZoneOffset.UTC)
                                .truncatedTo(ChronoUnit.MINUTES)
                                .toString());
    }

    /** Returns null if the input is empty. */
    static @Nullable ZonedDateTime read(String input, Map<String, String> form) {
        String local = form.getOrDefault(input, "").strip();
        String zone = form.getOrDefault(ZONE, "UTC");
        try {
            return local.isEmpty() ? null : LocalDateTime.parse(local).atZone(ZoneId.of(zone));
        } catch (DateTimeException e) {
            throw ErrorCode.INVALID_REQUEST.problem(input + " is " + Problem.quote(local) + " in the time zone "
                    + Problem.quote(zone) + ", which cannot be read. Give a date and an hour.");
        }
    }

    /** Adds the input as an API member, unless it is the time that the form was shown with. */
    static void addChange(String input, Map<String, String> form, @Nullable Instant before, ObjectNode members) {
        ZonedDateTime time = read(input, form);
        // Compared on the clock, since an hour that the end of summer time repeats is two instants.
        boolean same = (time == null || before == null)
                ? time == null && before == null
                : time.toLocalDateTime()
                        .equals(LocalDateTime.ofInstant(before, time.getZone()).truncatedTo(ChronoUnit.MINUTES));
        if (!same) {
            members.put(input, Objects.toString(time, ""));
        }
    }

    /** The form has the expiry as a time, and a duration that takes its place if it is filled in. */
    static void addExpiry(Map<String, String> form, @Nullable Instant before, ObjectNode members) {
        String span = form.getOrDefault("expires_in", "");
        if (form.containsKey("expires_at")) {
            addChange("expires_at", form, before, members);
        }
        if (!span.isEmpty() && members.path("expires_at").asString("").isEmpty()) {
            members.remove("expires_at");
            members.put("expires_in", span);
        }
        if (!form.getOrDefault("remove_expiry", "").isEmpty()) {
            if (!members.path("expires_in").asString("").isEmpty()
                    || !members.path("expires_at").asString("").isEmpty()) {
                throw ErrorCode.INVALID_REQUEST.problem(
                        "Either fill in “Expires after” or tick “Never expire”, not both.");
            }
            members.put("expires_in", "");
        }
    }
}
