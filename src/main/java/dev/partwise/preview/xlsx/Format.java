package dev.partwise.preview.xlsx;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The meaning that a number format gives a cell's number. Styling, such as currency signs and rounding, is ignored.
 *
 * @param fractions whether a time shows parts of a second
 * @param mask for a NUMBER that is a code, its zeros and literals
 */
record Format(Kind kind, boolean fractions, @Nullable DigitMask mask) {
    enum Kind {
        NUMBER,
        DATE,
        TIME,
        DATE_TIME,
        DURATION
    }

    static final Format GENERAL = new Format(Kind.NUMBER, false, null);
    static final int LAST_BUILT_IN = 81;

    private static final int LONGEST_CODE = 255;
    private static final int LONGEST_NUMBER = 400;

    /** A JSON parser that uses doubles loses digits beyond this many. */
    private static final int MOST_WHOLE_DIGITS = 308;

    private static final MathContext EXCEL_DIGITS = new MathContext(15, RoundingMode.HALF_UP);
    private static final long DAY = 86_400_000;
    private static final double MOST_DAYS = 3_000_000;
    private static final LocalDate EPOCH_1900 = LocalDate.of(1899, 12, 30);
    private static final LocalDate EPOCH_1904 = LocalDate.of(1904, 1, 1);

    /** Excel counts a 29 February 1900, which did not exist. */
    private static final int FALSE_LEAP_DAY = 60;

    private static final Pattern DECORATION =
            Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?!(?:h+|m+|s+)])[^]]*]|general|standard|am/pm|a/p");

    /** The formats that a file names by number alone. Those from 27 on, but for 45 to 47, are East Asian and Thai. */
    static Format builtIn(int id) {
        return switch (id) {
            case 14, 15, 16, 17 -> of("d");
            case 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58 -> of("d");
            case 71, 72, 73, 74, 81 -> of("d");
            case 18, 19, 20, 21, 32, 33, 45, 75, 76, 78 -> of("h");
            case 22, 77 -> of("d h");
            case 46, 79 -> of("[h]");
            case 47, 80 -> of("s.0");
            default -> GENERAL;
        };
    }

    static Format of(String code) {
        if (code.length() > LONGEST_CODE) {
            return GENERAL;
        }
        String bare =
                DECORATION.matcher(code.toLowerCase(Locale.ROOT)).replaceAll("").split(";", 2)[0];
        boolean time = bare.contains("h") || bare.contains("s");
        boolean date = bare.contains("y") || bare.contains("d") || bare.contains(time ? "mmm" : "m");
        if (bare.contains("#") || bare.startsWith("0") || !(date || time)) {
            return new Format(Kind.NUMBER, false, DigitMask.of(code));
        }
        Kind kind = bare.contains("[") ? Kind.DURATION : !time ? Kind.DATE : date ? Kind.DATE_TIME : Kind.TIME;
        return new Format(kind, bare.contains(".0"), null);
    }

    /** Interprets a stored number. A value that is not a number, such as NaN, is unchanged. */
    Cell number(String stored, boolean from1904) {
        BigDecimal exact = parse(stored);
        if (exact == null) {
            return Cell.text(stored);
        }
        // Digits past the fifteenth are binary noise in a fraction, but belong to a whole number that is written out.
        BigDecimal value = (exact.scale() == 0 ? exact : exact.round(EXCEL_DIGITS)).stripTrailingZeros();
        String text = kind != Kind.NUMBER
                ? temporal(exact.doubleValue(), from1904)
                : mask == null ? null : mask.format(value);
        return text == null ? new Cell(value.toPlainString(), true) : Cell.text(text);
    }

    private static @Nullable BigDecimal parse(String stored) {
        if (stored.length() > LONGEST_NUMBER) {
            return null;
        }
        try {
            BigDecimal exact = new BigDecimal(stored);
            long scale = exact.scale();
            return Math.abs(scale) > LONGEST_NUMBER || exact.precision() - scale > MOST_WHOLE_DIGITS ? null : exact;
        } catch (NumberFormatException e) {
            return null;
        }
    }

    /** Returns null if the number is not a date in the years 1 to 9999. */
    private @Nullable String temporal(double days, boolean from1904) {
        if (Math.abs(days) > MOST_DAYS || (days < 0 && kind == Kind.TIME)) {
            return null;
        }
        long millis = fractions ? Math.round(days * DAY) : Math.round(days * (DAY / 1000.0)) * 1000;
        if (kind == Kind.DURATION) {
            return (millis < 0 ? "-" : "") + Duration.ofMillis(Math.abs(millis));
        }
        long day = Math.floorDiv(millis, DAY);
        String time =
                DateTimeFormatter.ISO_LOCAL_TIME.format(LocalTime.ofNanoOfDay(Math.floorMod(millis, DAY) * 1_000_000));
        if (kind == Kind.TIME || (day == 0 && !from1904)) {
            return time;
        }
        LocalDate date = from1904
                ? EPOCH_1904.plusDays(day)
                : EPOCH_1900.plusDays(day > 0 && day < FALSE_LEAP_DAY ? day + 1 : day);
        if (date.getYear() < 1 || date.getYear() > 9999) {
            return null;
        }
        return (day == FALSE_LEAP_DAY && !from1904 ? "1900-02-29" : date.toString())
                + (kind == Kind.DATE ? "" : "T" + time);
    }

    /** A cell that is stored as ISO text already, cut to what its format shows. */
    String iso(String stored) {
        try {
            LocalDateTime moment =
                    LocalDateTime.parse(stored.endsWith("Z") ? stored.substring(0, stored.length() - 1) : stored);
            return switch (kind) {
                case DATE -> DateTimeFormatter.ISO_LOCAL_DATE.format(moment);
                case TIME -> DateTimeFormatter.ISO_LOCAL_TIME.format(moment);
                default -> DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(moment);
            };
        } catch (DateTimeException e) {
            return stored;
        }
    }
}
