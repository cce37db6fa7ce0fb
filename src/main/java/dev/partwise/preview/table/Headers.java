package dev.partwise.preview.table;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Detects whether a row is a header or data. */
final class Headers {
    private static final int ROWS_BELOW = 20;
    private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");

    /** Whether a row is the header. */
    enum Verdict {
        YES,
        PROBABLY,
        PROBABLY_NOT,
        NO
    }

    private Headers() {}

    static Verdict judge(List<Row> rows, int index) {
        Row row = rows.get(index);
        List<Row> below = rows.subList(index + 1, rows.size());
        if (isNames(row)) {
            if (headsValues(rows, index)) {
                return Verdict.YES;
            }
            boolean likeData = columns(row)
                    .anyMatch(column -> cells(below, column).anyMatch(row.cell(column)::equals)
                            || (CellKind.isMissing(row.cell(column)) && holdsValues(below, column)));
            return likeData ? Verdict.PROBABLY_NOT : standsOut(row, below) ? Verdict.YES : Verdict.PROBABLY;
        }
        if (below.isEmpty()) {
            return Verdict.NO;
        }
        int[] valueColumns = columns(row)
                .filter(column -> CellKind.isValue(row.cell(column)))
                .toArray();
        if (IntStream.of(valueColumns).allMatch(column -> namesPeriod(row, below, column))
                && IntStream.of(valueColumns)
                        .anyMatch(column -> cells(below, column).findAny().isPresent())) {
            return Verdict.YES;
        }
        long wordsOverValues = columns(row)
                .filter(column -> isWord(row.cell(column)) && holdsValues(below, column))
                .count();
        List<String> values = row.cells().stream().filter(CellKind::isValue).toList();
        // As in "id,1,2,3".
        boolean numbered = values.size() > 1
                && IntStream.range(0, values.size()).allMatch(i -> values.get(i).equals(String.valueOf(i + 1)));
        return wordsOverValues == 0
                ? Verdict.NO
                : wordsOverValues > values.size() || numbered ? Verdict.PROBABLY : Verdict.PROBABLY_NOT;
    }

    /** A year or a date above something else, as in "country,2023,2024". */
    private static boolean namesPeriod(Row row, List<Row> below, int column) {
        if (CellKind.isDate(row.cell(column))) {
            return cells(below, column).noneMatch(CellKind::isDate);
        }
        return YEAR.matcher(row.cell(column)).matches()
                && !CellKind.isValue(row.cell(0))
                && (cells(below, column).findAny().isEmpty()
                        || !cells(below, column).allMatch(YEAR.asMatchPredicate()));
    }

    /** Whether some name is written unlike everything below it. */
    private static boolean standsOut(Row row, List<Row> below) {
        return columns(row)
                .anyMatch(column -> cells(below, column).findAny().isPresent()
                        && cells(below, column).noneMatch(cell -> shape(cell) == shape(row.cell(column))));
    }

    private static int shape(String cell) {
        boolean digits = cell.chars().anyMatch(Character::isDigit);
        return digits ? -1 : Character.getType(cell.charAt(0));
    }

    /** Whether the row is all names, and some column below it holds nothing but numbers, dates or the like. */
    static boolean headsValues(List<Row> rows, int index) {
        List<Row> below = rows.subList(index + 1, Math.min(rows.size(), index + ROWS_BELOW));
        Row row = rows.get(index);
        return isNames(row) && columns(row).anyMatch(column -> isWord(row.cell(column)) && holdsValues(below, column));
    }

    private static boolean holdsValues(List<Row> rows, int column) {
        return cells(rows, column).anyMatch(CellKind::isValue)
                && cells(rows, column).allMatch(cell -> !isWord(cell));
    }

    private static boolean isWord(String cell) {
        return !CellKind.isValue(cell) && !CellKind.isMissing(cell);
    }

    static boolean isNames(Row row) {
        return row.cells().stream().noneMatch(CellKind::isValue);
    }

    /** The columns in which the row is not empty. */
    private static IntStream columns(Row row) {
        return IntStream.range(0, row.size()).filter(column -> !row.cell(column).isEmpty());
    }

    private static Stream<String> cells(List<Row> rows, int column) {
        return rows.stream().map(row -> row.cell(column)).filter(cell -> !cell.isEmpty());
    }
}
