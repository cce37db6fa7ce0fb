package dev.partwise.preview.table;

import java.util.regex.Pattern;

/** What a cell looks like, for the guesses about a table. */
final class CellKind {
    private static final Pattern VALUE =
            Pattern.compile("[-+(]?[$€£]?\\d[\\d\\h.,:/TZ+-]*+[%€)]?|[^\\s@]++@\\S++|https?://\\S++");
    private static final Pattern DATE =
            Pattern.compile("\\d{1,4}([-/.])\\d\\d?\\1\\d{1,4}([T ].*)?|\\d{4}[-/]\\d\\d|\\d\\d?:\\d\\d(:\\d\\d)?");
    private static final Pattern MISSING =
            Pattern.compile("(?i)#?n[/.]?a\\.?|nan|null|none|nil|missing|unknown|\\\\N|[-–—?.*]{1,3}|#[A-Z/0]+[!?]");
    private static final Pattern ADDRESS = Pattern.compile("[^\\s@,;|]++@[^\\s@,;|]++|\\w++://[^\\s,;|]++");
    private static final Pattern ADDRESSES =
            Pattern.compile("(?:[^\\s@,;|]++@[^\\s@,;|]++[,;] ?)++[^\\s@,;|]++@[^\\s@,;|]++");

    /** A sign of a wrong split: another delimiter, or a quote at an end or before a delimiter. */
    private static final Pattern LEFTOVER =
            Pattern.compile("[\\t|]|[,;](?! )|^\"|^'.*'$|\",|\";|\\S[\\^~¦§\\x1f]\\S|=\\S*=|:[^\\s:]{3,}:");

    private static final int LOOKED_AT = 200;

    private CellKind() {}

    /** A number, date, URL, email address or similar value, which is unlikely to be a column name. */
    static boolean isValue(String cell) {
        return cell.length() <= 10 * LOOKED_AT
                && (NumberNotation.isNumber(cell) || VALUE.matcher(cell).matches());
    }

    static boolean isDate(String cell) {
        return DATE.matcher(cell).matches();
    }

    /** One of the usual words for a missing value. */
    static boolean isMissing(String cell) {
        return MISSING.matcher(cell).matches();
    }

    /** From 0 to 1: how much this looks like one whole cell. */
    static double wholeness(String cell) {
        String start = cell.length() > LOOKED_AT ? cell.substring(0, LOOKED_AT) : cell;
        if (start.isEmpty()
                || NumberNotation.isNumber(start)
                || ADDRESS.matcher(start).matches()) {
            return 1;
        }
        if (LEFTOVER.matcher(start).find()) {
            return ADDRESSES.matcher(start).matches() ? 0.7 : 0;
        }
        return start.contains(", ") || start.contains("; ") || start.contains("\"") ? 0.6 : 0.95;
    }
}
