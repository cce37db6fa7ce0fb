package dev.partwise.hook.mail;

import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** Writes a time for a reader whose zone is not known. */
final class MailTimes {
    private static final DateTimeFormatter FORMAT =
            DateTimeFormatter.ofPattern("EEEE, d MMMM uuuu 'at' HH:mm", Locale.ENGLISH);

    private MailTimes() {}

    static String of(Instant time, ZoneId zone) {
        String name = zone.equals(ZoneOffset.UTC)
                ? "UTC"
                : zone instanceof ZoneOffset ? "UTC" + zone : zone.getId().replace('_', ' ');
        return FORMAT.format(time.atZone(zone)) + " (" + name + ")";
    }
}
