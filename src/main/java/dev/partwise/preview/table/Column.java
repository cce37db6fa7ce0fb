package dev.partwise.preview.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.partwise.platform.error.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.UriUtils;

/** Decides from all of a column's values whether they are numbers, and how those are written. */
final class Column {
    private static final Pattern PACKED_DATE = Pattern.compile("(19|20)\\d\\d(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])");
    private static final Pattern WITH_UNIT = Pattern.compile("-?\\p{Sc}\\h?-?[\\d.,]++|-?[\\d.,]++\\h?[%\\p{Sc}]");
    private static final int MOST_WORDS = 3;
    private static final int LONGEST_KEPT = 30;

    /** With this many more words than numbers, it is a column of text, and further values are ignored. */
    private static final int PLAINLY_TEXT = 200;

    private boolean point = true;
    private boolean comma = true;
    private boolean onlyDates = true;
    private @Nullable String withPoint;
    private @Nullable String withComma;
    private long numbers;
    private long others;
    private long firstOtherLine;

    /** The first few distinct values that are not numbers. */
    private final List<String> words = new ArrayList<>(0);

    void add(String cell, long line) {
        if (others > numbers + PLAINLY_TEXT && words.size() > MOST_WORDS) {
            return;
        }
        boolean asPoint = NumberNotation.POINT.number(cell) != null;
        boolean asComma = (comma || !asPoint) && NumberNotation.COMMA.number(cell) != null;
        if (asPoint || asComma) {
            numbers++;
            point &= asPoint;
            comma &= asComma;
            withPoint = withPoint == null && cell.indexOf('.') >= 0 ? cell : withPoint;
            withComma = withComma == null && cell.indexOf(',') >= 0 ? cell : withComma;
            onlyDates = onlyDates && PACKED_DATE.matcher(cell).matches();
        } else {
            addWord(cell, line);
        }
    }

    /** For a sheet, whose cells state whether they are numbers. */
    void addTyped(String cell, boolean isNumber, long line) {
        if (isNumber) {
            numbers++;
        } else {
            addWord(cell, line);
        }
    }

    boolean hasOnlyNumbers() {
        return numbers > 0 && others == 0;
    }

    private void addWord(String cell, long line) {
        firstOtherLine = others++ == 0 ? line : firstOtherLine;
        String word = cell.length() > LONGEST_KEPT ? cell.substring(0, LONGEST_KEPT) + "…" : cell;
        if (words.size() <= MOST_WORDS && !words.contains(word)) {
            words.add(word);
        }
    }

    /** The notation that the values prove, if they are unambiguous. */
    @Nullable
    NumberNotation proven() {
        return others > 0 || point == comma ? null : point ? NumberNotation.POINT : NumberNotation.COMMA;
    }

    /** Whether it has values such as 1,234 or 1.234, which fit both notations, and no others. */
    private boolean isAmbiguous() {
        return others == 0 && point && comma && (withPoint != null || withComma != null);
    }

    /**
     * Null for text. An ambiguous column with commas stays text unless something decides its notation.
     *
     * @param stated the notation that the caller specified
     * @param shown the notation of the file's other columns
     */
    @Nullable
    NumberNotation notation(@Nullable NumberNotation stated, @Nullable NumberNotation shown, boolean semicolons) {
        if (others > 0 || onlyDates) {
            return null;
        } else if (stated != null) {
            return (stated == NumberNotation.POINT ? point : comma) ? stated : null;
        } else if (!(point && comma)) {
            return proven();
        } else if (shown != null) {
            return shown;
        }
        return withComma == null ? NumberNotation.POINT : semicolons && withPoint == null ? NumberNotation.COMMA : null;
    }

    /** What follows the column's name in a warning, if its type could be wrong. */
    Optional<String> doubt(Options given, @Nullable NumberNotation shown, boolean semicolons) {
        NumberNotation stated = given.decimal();
        NumberNotation chosen = notation(stated, shown, semicolons);
        if (isAmbiguous() && stated == null && shown == null) {
            String example = Problem.quote(requireNonNull(chosen == NumberNotation.POINT ? withPoint : withComma));
            return Optional.of(
                    chosen == null
                            ? "is text, since " + example
                                    + " can be a fraction or thousands. Say which with ?decimal=comma or ?decimal=point."
                            : "is read as fractions, such as " + example + ". If these are thousands, use ?decimal="
                                    + (chosen == NumberNotation.POINT ? "comma." : "point."));
        }
        String grouped = chosen == NumberNotation.POINT ? withComma : withPoint;
        if (isAmbiguous() && stated == null && chosen != null && grouped != null) {
            return Optional.of("is read as thousands, such as " + Problem.quote(grouped)
                    + ", since other numbers have a decimal " + (chosen == NumberNotation.POINT ? "point" : "comma")
                    + ". If these are fractions, use ?decimal="
                    + (chosen == NumberNotation.POINT ? "comma." : "point."));
        }
        if (others == 0 && !point && !comma) {
            return Optional.of("is text, since it has decimal points and decimal commas.");
        }
        if (numbers == 0 && others > 0 && words.stream().allMatch(WITH_UNIT.asMatchPredicate())) {
            return Optional.of("is text, since its values have a unit, such as " + Problem.quote(words.get(0)) + ".");
        }
        // Such digits are an identifier, and need no warning.
        if (others == 0 || onlyDates || words.stream().anyMatch(word -> word.matches("\\+?\\d+"))) {
            return Optional.empty();
        }
        return wordsAmongNumbers("is text, since line ", given);
    }

    /** The same for a column of a sheet, where nothing is guessed but a reader may not expect two types. */
    Optional<String> mixture(Options given) {
        return numbers > 0 && others > 0 ? wordsAmongNumbers("has two types, since row ", given) : Optional.empty();
    }

    private Optional<String> wordsAmongNumbers(String opening, Options given) {
        boolean few = words.size() <= MOST_WORDS;
        boolean missing = few && words.stream().allMatch(CellKind::isMissing);
        if (!missing && numbers <= others) {
            return Optional.empty();
        }
        String cause = opening + firstOtherLine + " has " + Problem.quote(words.get(0)) + " among its numbers.";
        return Optional.of(
                !few || words.stream().anyMatch(word -> word.contains(",") || word.endsWith("…"))
                        ? cause
                        : cause + " If that means no value, use ?null="
                                + Stream.concat(given.nulls().stream().sorted(), words.stream())
                                        .map(word ->
                                                UriUtils.encode(word, UTF_8).replace("%2F", "/"))
                                        .collect(joining(","))
                                + ".");
    }
}
