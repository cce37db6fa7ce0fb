package dev.partwise.reading.sheet;

import static java.util.Objects.requireNonNullElse;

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
 * What a cell's number format says that its number means. Mere looks, such as currency signs and rounding, are dropped.
 *
 * @param fractions whether a time shows parts of a second
 * @param mask for DIGITS, the zeros and separators to fill
 */
record Format(Kind kind, boolean fractions, String mask) {
    enum Kind {
        NUMBER,
        DIGITS,
        DATE,
        TIME,
        DATE_TIME,
        DURATION
    }

    static final Format GENERAL = new Format(Kind.NUMBER, false, "");
    static final int LAST_BUILT_IN = 81;

    private static final int LONGEST_CODE = 255;
    private static final int LONGEST_NUMBER = 400;
    private static final MathContext EXCEL_DIGITS = new MathContext(15, RoundingMode.HALF_UP);
    private static final long DAY = 86_400_000;
    private static final double MOST_DAYS = 3_000_000;
    private static final LocalDate EPOCH_1900 = LocalDate.of(1899, 12, 30);
    private static final LocalDate EPOCH_1904 = LocalDate.of(1904, 1, 1);

    /** Excel counts a 29 February 1900, which there was not. */
    private static final int FALSE_LEAP_DAY = 60;

    private static final Pattern DECORATION =
            Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?!(?:h+|m+|s+)])[^]]*]|general|standard|am/pm|a/p");

    /** The formats that a file names by number alone. Those from 27 on, but for 45 to 47, are East Asian and Thai. */
    static Format builtIn(int id) {
        return switch (id) {
            case 14,
                    15,
                    16,
                    17,
                    27,
                    28,
                    29,
                    30,
                    31,
                    34,
                    35,
                    36,
                    50,
                    51,
                    52,
                    53,
                    54,
                    55,
                    56,
                    57,
                    58,
                    71,
                    72,
                    73,
                    74,
                    81 -> of("d");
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
        String mask = code.replaceAll("[\\\\\"]", "").split(";", 2)[0];
        if (mask.matches("0[0 -]*0")) {
            return new Format(Kind.DIGITS, false, mask);
        }
        String bare =
                DECORATION.matcher(code.toLowerCase(Locale.ROOT)).replaceAll("").split(";", 2)[0];
        boolean time = bare.contains("h") || bare.contains("s");
        boolean date = bare.contains("y") || bare.contains("d") || bare.contains(time ? "mmm" : "m");
        if (bare.contains("#") || bare.startsWith("0") || !(date || time)) {
            return GENERAL;
        }
        Kind kind = bare.contains("[") ? Kind.DURATION : !time ? Kind.DATE : date ? Kind.DATE_TIME : Kind.TIME;
        return new Format(kind, bare.contains(".0"), "");
    }

    /** A stored number as text. What is no number, such as NaN, stays as it is. */
    String number(String stored, boolean from1904) {
        BigDecimal exact;
        try {
            if (stored.length() > LONGEST_NUMBER) {
                return stored;
            }
            exact = new BigDecimal(stored);
        } catch (NumberFormatException e) {
            return stored;
        }
        if (Math.abs((long) exact.scale()) > LONGEST_NUMBER) {
            return stored;
        }
        String plain = exact.round(EXCEL_DIGITS).stripTrailingZeros().toPlainString();
        return switch (kind) {
            case NUMBER -> plain;
            case DIGITS -> padded(plain);
            default -> requireNonNullElse(temporal(exact.doubleValue(), from1904), plain);
        };
    }

    private String padded(String plain) {
        if (plain.contains(".") || plain.contains("-")) {
            return plain;
        }
        char[] filled = mask.toCharArray();
        int left = plain.length();
        for (int i = filled.length - 1; i >= 0 && left > 0; i--) {
            if (filled[i] == '0') {
                filled[i] = plain.charAt(--left);
            }
        }
        return plain.substring(0, left) + new String(filled);
    }

    /** Null if the number is no moment in the years 1 to 9999. */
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
