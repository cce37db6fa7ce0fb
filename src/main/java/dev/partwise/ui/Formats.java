package dev.partwise.ui;

import dev.partwise.files.mediatype.TypeNames;
import dev.partwise.platform.settings.Sizes;
import dev.partwise.platform.text.Amount;
import dev.partwise.platform.text.PlainWords;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Objects;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import org.springframework.util.StringUtils;

/** Formatting helpers, which templates know as {@code formats}. */
@Component("formats")
public final class Formats {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("d MMM uuuu, HH:mm 'UTC'", Locale.ENGLISH)
            .withZone(ZoneOffset.UTC);

    Formats() {}

    public String size(long bytes) {
        return Sizes.format(bytes);
    }

    /**
     * Parses a duration or a size, in any form that the API has for it, without rounding.
     *
     * @param usual the name of the {@link Amount.Unit} to use if there is no value
     */
    public Amount amount(@Nullable Object value, String usual) {
        return Amount.of(Objects.toString(value, ""), Amount.Unit.valueOf(usual));
    }

    /** Such as "7 days". */
    public String until(Instant time) {
        return Amount.roughly(Duration.between(Instant.now(), time));
    }

    /** Such as "Word document". */
    public String type(String contentType) {
        return TypeNames.of(contentType);
    }

    /** What a token may do. */
    public String scope(String scope) {
        return switch (scope) {
            case "upload" -> "Upload only";
            case "share" -> "Upload and share";
            case "read" -> "Read only";
            default -> "Full access";
        };
    }

    /** For browsers without JavaScript. */
    public String time(Instant time) {
        return TIME.format(time);
    }

    /** "1 file", "2,000 files". */
    public String count(long number, String noun) {
        return String.format(Locale.ENGLISH, "%,d %s%s", number, noun, number == 1 ? "" : "s");
    }

    /** The letters shown for a file without a thumbnail. */
    public String extension(String filename) {
        String extension = StringUtils.getFilenameExtension(filename);
        return extension == null || !extension.matches("\\w{1,5}") ? "FILE" : extension.toUpperCase(Locale.ROOT);
    }

    /** Quotes the text as a shell argument. */
    public String shell(String text) {
        return text.matches("[\\w@=:/.,+-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
    }

    /** A count that a redirect has put into the page's URL. Anything else there is 0, so that no link can put words on a page. */
    public long number(@Nullable Object parameter) {
        return NumberUtils.toLong(Objects.toString(parameter, ""));
    }

    public Instant instant(String text) {
        return Instant.parse(text);
    }

    /** An error's detail without the API's names. */
    public String plain(String detail) {
        return PlainWords.of(detail);
    }
}
