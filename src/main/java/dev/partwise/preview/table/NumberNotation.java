package dev.partwise.preview.table;

import dev.partwise.platform.text.Whitespace;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A number format: decimal point or decimal comma. */
enum NumberNotation {
    POINT('.', ",'’ \u00a0\u202f"),
    COMMA(',', ".'’ \u00a0\u202f");

    /** A JSON parser that uses doubles loses digits beyond this many. */
    private static final int MOST_DIGITS = 15;

    private static final int LONGEST = 64;
    private static final Pattern EXPONENT = Pattern.compile("[eE][+-]?\\d{1,3}");

    private final char mark;
    private final String grouping;

    NumberNotation(char mark, String grouping) {
        this.mark = mark;
        this.grouping = grouping;
    }

    static boolean isNumber(String cell) {
        return POINT.number(cell) != null || COMMA.number(cell) != null;
    }

    /** The value as a JSON number, or null if it is not a number in this notation. */
    @Nullable
    String number(String cell) {
        String value = Whitespace.trim(cell);
        char sign = at(value, 0);
        int start = sign == '-' || sign == '−' || sign == '+' ? 1 : 0;
        int wholeEnd = afterDigits(value, start);
        int digits = wholeEnd - start;
        boolean zero = at(value, start) == '0';
        if (value.length() > LONGEST || (zero && digits > 1)) {
            return null;
        }
        char group = at(value, wholeEnd);
        int leadEnd = wholeEnd;
        boolean mayGroup = digits >= 1 && digits <= 3 && !zero && grouping.indexOf(group) >= 0;
        while (mayGroup && at(value, wholeEnd) == group && afterDigits(value, wholeEnd + 1) == wholeEnd + 4) {
            wholeEnd += 4;
            digits += 3;
        }
        boolean grouped = wholeEnd > leadEnd;
        int end = at(value, wholeEnd) == mark ? afterDigits(value, wholeEnd + 1) : wholeEnd;
        // Without a fraction, digits grouped by plain spaces or after a plus are more often a phone number.
        boolean whole = end == wholeEnd;
        if (digits > MOST_DIGITS
                || end == wholeEnd + 1
                || (whole && (digits == 0 || (grouped && group == ' ') || (sign == '+' && digits > 6)))) {
            return null;
        }
        boolean exponent = end < value.length();
        if (exponent
                && (Character.toLowerCase(value.charAt(end)) != 'e'
                        || !EXPONENT.matcher(value).region(end, value.length()).matches())) {
            return null;
        }
        boolean isJson = !grouped && digits > 0 && (start == 0 || sign == '-') && (whole || mark == '.');
        String number = isJson
                ? value
                : (start == 0 || sign == '+' ? "" : "-")
                        + (digits == 0 ? "0" : value.substring(start, wholeEnd).replace(String.valueOf(group), ""))
                        + value.substring(wholeEnd).replace(mark, '.');
        return exponent && Double.isInfinite(Double.parseDouble(number)) ? null : number;
    }

    private static char at(String value, int place) {
        return place < value.length() ? value.charAt(place) : 0;
    }

    private static int afterDigits(String value, int from) {
        int place = from;
        while (at(value, place) >= '0' && at(value, place) <= '9') {
            place++;
        }
        return place;
    }
}
