package dev.partwise.reading.table;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.text.Blanks;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides from all of a column's values whether they are numbers, and how those are written. */
final class Column {
    /** More digits than this do not survive a JSON reader's doubles. */
    private static final int MOST_DIGITS = 15;

    private static final Pattern PACKED_DATE = Pattern.compile("(19|20)\\d\\d(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])");

    enum Kind {
        TEXT("", ""),
        POINT(".", ",'’ \u00a0\u202f"),
        COMMA(",", ".'’ \u00a0\u202f");

        private final String mark;
        private final String grouping;

        Kind(String mark, String grouping) {
            this.mark = mark;
            this.grouping = grouping;
        }

        /** The value as a JSON number, or null if it is none in this notation. */
        @Nullable
        String number(String cell) {
            String value = Blanks.trim(cell);
            Matcher parts = NUMBER.matcher(value);
            if (this == TEXT || value.length() > 64 || !parts.matches()) {
                return null;
            }
            String whole = requireNonNullElse(parts.group("whole"), "");
            String group = parts.group("group");
            String fraction = parts.group("fraction");
            if (group != null
                    && group.equals(mark)
                    && fraction == null
                    && whole.indexOf(mark) == whole.lastIndexOf(mark)) {
                // What looked like one group of thousands is this notation's fraction.
                fraction = whole.substring(whole.indexOf(mark));
                whole = whole.substring(0, whole.indexOf(mark));
            } else if (group != null) {
                // Digits grouped by plain blanks, with no fraction, are more often a phone number.
                if (!grouping.contains(group) || (group.equals(" ") && fraction == null)) {
                    return null;
                }
                whole = whole.replace(group, "");
            }
            boolean plus = value.startsWith("+");
            if (fraction == null ? whole.isEmpty() || (plus && whole.length() > 6) : !fraction.startsWith(mark)) {
                return null;
            }
            String number = (parts.group("minus") == null ? "" : "-")
                    + (whole.isEmpty() ? "0" : whole)
                    + (fraction == null ? "" : "." + fraction.substring(1))
                    + requireNonNullElse(parts.group("exponent"), "");
            return whole.length() > MOST_DIGITS
                            || (parts.group("exponent") != null && Double.isInfinite(Double.parseDouble(number)))
                    ? null
                    : number;
        }
    }

    private static final Pattern NUMBER = Pattern.compile("(?:(?<minus>[-−])|\\+)?"
            + "(?<whole>[1-9]\\d{0,2}(?<group>[.,'’ \\u00a0\\u202f])\\d{3}(?:\\k<group>\\d{3})*|0|[1-9]\\d*)?"
            + "(?<fraction>[.,]\\d+)?(?<exponent>[eE][+-]?\\d{1,3})?");

    private boolean point = true;
    private boolean comma = true;
    private boolean sawPoint;
    private boolean sawComma;
    private boolean onlyDates = true;

    static boolean isNumber(String cell) {
        return Kind.POINT.number(cell) != null || Kind.COMMA.number(cell) != null;
    }

    void add(String cell) {
        if (!cell.isEmpty()) {
            point = point && Kind.POINT.number(cell) != null;
            comma = comma && Kind.COMMA.number(cell) != null;
            sawPoint |= cell.indexOf('.') >= 0;
            sawComma |= cell.indexOf(',') >= 0;
            onlyDates = onlyDates && PACKED_DATE.matcher(cell).matches();
        }
    }

    /** The notation that the values leave no doubt about, or else TEXT. */
    Kind proven() {
        return point == comma ? Kind.TEXT : point ? Kind.POINT : Kind.COMMA;
    }

    /**
     * Values such as 1,234 and 1.234 fit both notations. Where the file does not settle which, commas stay text.
     *
     * @param inFile what all the columns have proven
     */
    Kind kind(boolean semicolons, Set<Kind> inFile) {
        if (onlyDates || !(point && comma)) {
            return onlyDates ? Kind.TEXT : proven();
        }
        if (inFile.contains(Kind.POINT) != inFile.contains(Kind.COMMA)) {
            return inFile.contains(Kind.POINT) ? Kind.POINT : Kind.COMMA;
        }
        if (sawComma) {
            return semicolons && !sawPoint ? Kind.COMMA : Kind.TEXT;
        }
        return Kind.POINT;
    }
}
