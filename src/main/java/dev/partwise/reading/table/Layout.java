package dev.partwise.reading.table;

import dev.partwise.problem.Problem;
import dev.partwise.reading.source.Text;
import dev.partwise.reading.table.Cells.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How a table is laid out, as its first rows show.
 *
 * @param titleRows how many rows stand above the header, or above the data if there is none
 * @param width how many cells a row may have
 */
record Layout(char delimiter, int titleRows, boolean header, int width) {
    private static final List<Character> DELIMITERS = List.of('\t', ';', '|', ',');
    private static final int SAMPLE_ROWS = 200;
    private static final int SAMPLE_CHARACTERS = 200_000;
    private static final int MOST_TITLE_ROWS = 50;
    private static final Pattern EXCEL_HINT = Pattern.compile("(?i)\"?sep=([^\"])\"?\\n?");
    private static final Pattern VALUE =
            Pattern.compile("[-+(]?[$€£]?\\d[\\d\\h.,:/TZ+-]*+[%€)]?|[^\\s@]++@\\S++|https?://\\S++");
    private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");

    /** What the caller has not said is null. */
    static Layout find(Text text, boolean namedCsv, @Nullable Character givenDelimiter, @Nullable Boolean givenHeader)
            throws IOException {
        char delimiter = givenDelimiter != null ? givenDelimiter : delimiter(text, namedCsv);
        List<Row> rows = sample(text, delimiter);
        if (rows.isEmpty()) {
            return new Layout(delimiter, 0, false, 0);
        }
        int usual = usualSize(rows);
        int first = titleRows(rows, usual, delimiter);
        boolean header = givenHeader != null ? givenHeader : isHeader(rows, first);
        int size = rows.get(first).cells().size();
        return new Layout(delimiter, first, header, header ? size : Math.max(size, usual));
    }

    static boolean isExcelHint(Row row) {
        return row.line() == 1 && EXCEL_HINT.matcher(row.source()).matches();
    }

    /** The first rows, or those before a fault, which the pass over the whole file will report. */
    private static List<Row> sample(Text text, char delimiter) throws IOException {
        List<Row> rows = new ArrayList<>();
        for (boolean quotes : List.of(true, false)) {
            rows.clear();
            try (Cells cells = new Cells(text.open(), delimiter, quotes)) {
                int characters = 0;
                for (Row row;
                        rows.size() < SAMPLE_ROWS
                                && (characters < SAMPLE_CHARACTERS || rows.size() < 3)
                                && (row = cells.next()) != null; ) {
                    rows.add(row);
                    characters += row.source().length();
                }
                return rows;
            } catch (Problem fault) {
                if (delimiter != '\t') {
                    return rows;
                }
            }
        }
        return rows;
    }

    /** The one that cuts most rows into the same number of cells. Blanks count only where no other does. */
    private static char delimiter(Text text, boolean namedCsv) throws IOException {
        List<Row> words = sample(text, Cells.BLANKS);
        Matcher hint = EXCEL_HINT.matcher(words.isEmpty() ? "" : words.get(0).source());
        if (hint.matches()) {
            return hint.group(1).charAt(0);
        }
        char best = ',';
        long bestCount = 0;
        boolean mostRowsCut = false;
        for (char candidate : DELIMITERS) {
            List<Row> rows = sample(text, candidate);
            long count = usualCount(rows);
            if (count > bestCount) {
                best = candidate;
                bestCount = count;
                mostRowsCut =
                        rows.stream().filter(row -> row.cells().size() > 1).count() * 2 > rows.size();
            }
        }
        long byBlanks = usualCount(words);
        List<String> last =
                words.isEmpty() ? List.of() : words.get(words.size() - 1).cells();
        boolean onlyNumbers = last.size() > 1 && last.stream().allMatch(Column::isNumber);
        // Otherwise it is one column of names or sentences.
        boolean looksAligned = onlyNumbers
                || (!namedCsv && (byBlanks == words.size() || last.stream().anyMatch(Column::isNumber)));
        return looksAligned && byBlanks * 2 >= words.size() && byBlanks > bestCount && (onlyNumbers || !mostRowsCut)
                ? Cells.BLANKS
                : best;
    }

    private static long usualCount(List<Row> rows) {
        int usual = usualSize(rows);
        return usual < 2
                ? 0
                : rows.stream().filter(row -> row.cells().size() == usual).count();
    }

    /** The commonest number of cells among the rows that are cut at all; of equally common ones, the earliest. */
    private static int usualSize(List<Row> rows) {
        Map<Integer, Integer> counts = new LinkedHashMap<>();
        rows.stream()
                .map(row -> row.cells().size())
                .filter(size -> size > 1)
                .forEach(size -> counts.merge(size, 1, Integer::sum));
        long uncut = rows.stream()
                .dropWhile(row -> row.cells().size() == 1)
                .filter(row -> row.cells().size() == 1)
                .count();
        return counts.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .filter(entry -> entry.getValue() >= uncut)
                .map(Map.Entry::getKey)
                .orElse(1);
    }

    private static int titleRows(List<Row> rows, int usual, char delimiter) {
        int first = 0;
        while (first < rows.size() - 1 && first < MOST_TITLE_ROWS && isTitle(rows, first, usual, delimiter)) {
            first++;
        }
        return first == MOST_TITLE_ROWS ? 0 : first;
    }

    private static boolean isTitle(List<Row> rows, int index, int usual, char delimiter) {
        Row row = rows.get(index);
        Row next = rows.get(index + 1);
        int size = row.cells().size();
        if (isExcelHint(row) || (row.source().startsWith("#") && size != usual)) {
            return true;
        }
        if (row.cells().stream().allMatch(cell -> cell.isEmpty() || isValue(cell))
                && (size > 1 || usual == 1 || delimiter == Cells.BLANKS)) {
            return false;
        }
        boolean setApart =
                next.line() > row.line() + row.source().stripTrailing().lines().count();
        if (usual == 1) {
            return setApart
                    && index + 2 < rows.size()
                    && rows.get(index + 2).line() == next.line() + 1
                    && headsValues(rows, index + 1);
        }
        boolean headerFollows = IntStream.range(index + 1, Math.min(rows.size(), index + 10))
                .anyMatch(i -> rows.get(i).cells().size() == usual && headsValues(rows, i));
        if (row.width() == 1) {
            return size == 1 || headerFollows || isNames(next) || setApart;
        }
        if (size != usual) {
            // A header with a cell too few or too many is still the header, and the rows that do not fit are reported.
            return delimiter == Cells.BLANKS || headerFollows || setApart || (size < usual && isNames(next));
        }
        long filled = row.cells().stream().filter(cell -> !cell.isEmpty()).count();
        boolean padded = filled * 2 <= next.width() || (row.width() < next.width() && !isNames(row));
        return (padded && headerFollows) || (isNames(row) && delimiter == Cells.BLANKS && headsValues(rows, index + 1));
    }

    private static boolean isHeader(List<Row> rows, int index) {
        Row row = rows.get(index);
        List<Row> below = rows.subList(index + 1, rows.size());
        if (isNames(row)) {
            return headsValues(rows, index)
                    || IntStream.range(0, row.width())
                            .noneMatch(column -> !row.cell(column).isEmpty()
                                    && below.stream()
                                            .anyMatch(
                                                    other -> other.cell(column).equals(row.cell(column))));
        }
        // Columns named after years, as in "country,2023,2024".
        List<String> values = row.cells().stream().filter(Layout::isValue).toList();
        return !isValue(row.cell(0))
                && !below.isEmpty()
                && values.stream().allMatch(YEAR.asMatchPredicate())
                && IntStream.range(0, row.width())
                        .filter(column -> isValue(row.cell(column)))
                        .noneMatch(column -> below.stream()
                                .allMatch(other ->
                                        YEAR.matcher(other.cell(column)).matches()));
    }

    /** Whether the row is all names, and some column below it holds nothing but numbers, dates or the like. */
    private static boolean headsValues(List<Row> rows, int index) {
        List<Row> below = rows.subList(index + 1, Math.min(rows.size(), index + 20));
        Row row = rows.get(index);
        return isNames(row)
                && IntStream.range(0, row.width())
                        .anyMatch(column -> !row.cell(column).isEmpty()
                                && below.stream().anyMatch(other -> isValue(other.cell(column)))
                                && below.stream()
                                        .allMatch(
                                                other -> other.cell(column).isEmpty() || isValue(other.cell(column))));
    }

    private static boolean isNames(Row row) {
        return row.cells().stream().noneMatch(Layout::isValue);
    }

    private static boolean isValue(String cell) {
        return Column.isNumber(cell) || VALUE.matcher(cell).matches();
    }
}
