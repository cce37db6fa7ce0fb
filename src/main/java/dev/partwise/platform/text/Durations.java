package dev.partwise.platform.text;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses durations such as {@code 7d}. */
public final class Durations {
    private static final Pattern FORMAT = Pattern.compile("(\\d{1,10}) ?([smhdw]?)");
    private static final Map<String, Long> SECONDS =
            Map.of("", 1L, "s", 1L, "m", 60L, "h", 3600L, "d", 86_400L, "w", 604_800L);
    private static final Duration LONGEST = Duration.ofDays(36_500);

    private Durations() {}

    /** Returns null for no limit, which is an empty text or "never". */
    public static @Nullable Duration parse(String name, String text) {
        String normalized = text.strip().toLowerCase(Locale.ROOT);
        if (normalized.isEmpty() || normalized.equals("never")) {
            return null;
        }
        if (isAmbiguous(text)) {
            throw ErrorCode.INVALID_REQUEST.problem(name + " is " + Problem.quote(text)
                    + ", which could mean minutes or months. Write " + normalized.replace(" ", "") + " for minutes, or "
                    + Long.parseLong(normalized.replaceAll("\\D", "")) * 30 + "d for months.");
        }
        Matcher matcher = FORMAT.matcher(normalized);
        long seconds =
                matcher.matches() ? Long.parseLong(matcher.group(1)) * SECONDS.getOrDefault(matcher.group(2), 0L) : 0;
        if (seconds == 0 || seconds > LONGEST.toSeconds()) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    name + " is " + Problem.quote(text)
                            + ". Give a number and a unit, from 1s to 100 years: 90s, 30m, 12h, 7d or 4w. Write months and years in days.");
        }
        return Duration.ofSeconds(seconds);
    }

    /** A capital M is months to some programs and minutes to others. */
    public static boolean isAmbiguous(String text) {
        return text.strip().matches("\\d{1,10} ?M");
    }
}
