package dev.partwise.preview.table;

import java.util.List;
import java.util.stream.IntStream;

/**
 * How a table is laid out, as its first rows show.
 *
 * @param titleRows how many rows are above the header, or above the data if there is none
 * @param rowNames whether the header leaves out the first column, as R writes it
 * @param width how many cells a row should have
 */
record Layout(int titleRows, boolean header, boolean rowNames, int width) {
    static final int MOST_TITLE_ROWS = 250;
    private static final int LOOKAHEAD = 10;

    /** @param doubts receives a warning for each guess that could be wrong */
    static Layout find(List<Row> rows, boolean blanks, Options given, List<String> doubts) {
        int usual = usualSize(rows);
        int first =
                Math.min(rows.size(), given.titleRows() != null ? given.titleRows() : titleRows(rows, usual, blanks));
        if (first == rows.size()) {
            return new Layout(first, false, false, 0);
        }
        Row top = rows.get(first);
        if (given.titleRows() == null
                && !rows.stream()
                        .limit(first)
                        .allMatch(row -> (row.isComment() && !top.isComment()) || Dialects.isExcelHint(row))) {
            doubts.add("The table is taken to begin at line " + top.line() + ", below "
                    + (first == 1 ? "a title" : first + " lines of title") + ". If there is none, use ?title_rows=0.");
        }
        boolean rowNames = given.rowNames() != null ? given.rowNames() : hasRowNames(rows, first, blanks);
        boolean header = given.header() != null ? given.header() : rowNames || isHeader(rows, first, doubts);
        if (header && rowNames && given.rowNames() == null) {
            doubts.add(
                    "The header has one name fewer than the rows have cells, so the first column is taken to be unnamed."
                            + " If it is the last one, use ?row_names=false.");
        }
        int below = RowLengthStats.of(rows.subList(first, rows.size())).usual();
        return new Layout(
                first,
                header,
                header && rowNames,
                header ? top.size() + (rowNames ? 1 : 0) : Math.max(top.size(), below));
    }

    /** A short table may have fewer rows than its preamble, like a bank statement with few transactions. */
    private static int usualSize(List<Row> rows) {
        int usual = RowLengthStats.of(rows).usual();
        int start = rows.size() - 1;
        while (start > 0 && rows.get(start - 1).size() == rows.get(start).size()) {
            start--;
        }
        return start > 0
                        && start < LOOKAHEAD
                        && rows.get(start).size() > usual
                        && Headers.headsValues(rows, start)
                        && !Headers.headsValues(rows, 0)
                ? rows.get(start).size()
                : usual;
    }

    private static boolean isHeader(List<Row> rows, int first, List<String> doubts) {
        Headers.Verdict verdict = Headers.judge(rows, first);
        String line = "Line " + rows.get(first).line();
        if (verdict == Headers.Verdict.PROBABLY) {
            doubts.add(line + " is taken to be the header. If it is data, use ?header=false.");
        } else if (verdict == Headers.Verdict.PROBABLY_NOT) {
            doubts.add(line + " is taken to be data. If it names the columns, use ?header=true.");
        }
        return verdict == Headers.Verdict.YES || verdict == Headers.Verdict.PROBABLY;
    }

    /** Every row below has one cell more, and begins with a name of its own. */
    private static boolean hasRowNames(List<Row> rows, int index, boolean blanks) {
        Row top = rows.get(index);
        List<Row> below = rows.subList(index + 1, rows.size());
        boolean quoted = top.quoted() == top.size();
        return (quoted ? !below.isEmpty() : below.size() > 1 && !blanks && top.size() > 1 && Headers.isNames(top))
                && below.stream()
                        .allMatch(row ->
                                row.size() == top.size() + 1 && !row.cell(0).isEmpty())
                && below.stream().anyMatch(row -> row.width() > top.size())
                && below.stream().map(row -> row.cell(0)).distinct().count() == below.size();
    }

    private static int titleRows(List<Row> rows, int usual, boolean blanks) {
        int first = 0;
        while (first < rows.size() - 1 && first < MOST_TITLE_ROWS && isTitle(rows, first, usual, blanks)) {
            first++;
        }
        return first == MOST_TITLE_ROWS ? 0 : first;
    }

    private static boolean isTitle(List<Row> rows, int index, int usual, boolean blanks) {
        Row row = rows.get(index);
        Row next = rows.get(index + 1);
        int size = row.size();
        if (Dialects.isExcelHint(row) || (row.isComment() && size != usual)) {
            return true;
        }
        if (row.cells().stream().allMatch(cell -> cell.isEmpty() || CellKind.isValue(cell))
                && (size > 1 || usual == 1 || blanks)) {
            return false;
        }
        boolean setApart = row.isApartFrom(next);
        if (usual == 1) {
            return setApart
                    && index + 2 < rows.size()
                    && !next.isApartFrom(rows.get(index + 2))
                    && Headers.headsValues(rows, index + 1);
        }
        if (!setApart && next.quoted() > 0 && !Headers.isNames(next) && hasRowNames(rows, index, blanks)) {
            return false;
        }
        int header = IntStream.range(index + 1, Math.min(rows.size(), index + LOOKAHEAD))
                .filter(i -> rows.get(i).size() == usual && Headers.headsValues(rows, i))
                .findFirst()
                .orElse(-1);
        if (row.width() == 1) {
            return size == 1 || header >= 0 || Headers.isNames(next) || setApart;
        }
        if (size != usual) {
            // A header with a cell too few or too many is still the header, and the rows that do not fit are reported.
            return blanks || header >= 0 || setApart || (size < usual && Headers.isNames(next));
        }
        if (blanks) {
            return Headers.isNames(row) && Headers.headsValues(rows, index + 1);
        }
        // Spreadsheets pad a title with delimiters. The header below it is fuller, and so is every row between them.
        return header >= 0
                && (row.isComment()
                        || filled(row) * 2 <= next.width()
                        || rows.subList(index, header).stream()
                                .allMatch(above ->
                                        above.width() < rows.get(header).width()));
    }

    private static long filled(Row row) {
        return row.cells().stream().filter(cell -> !cell.isEmpty()).count();
    }
}
