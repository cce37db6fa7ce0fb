package dev.partwise.preview.table;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.io.Memory;
import dev.partwise.platform.io.Sized;
import dev.partwise.preview.source.OffsetIndex;
import dev.partwise.preview.source.TextReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The result of scanning a whole table. Types come from it, so they are the same on every page. */
final class TableScan implements Sized {
    private static final int PER_COLUMN = 300;

    private final Layout layout;
    private final List<Column> columns = new ArrayList<>();
    private final OffsetIndex marks = new OffsetIndex();
    private final Tally longer = new Tally();
    private final Tally shorter = new Tally();
    private final Tally strays = new Tally();
    private long total;

    /** Rows of one kind. */
    private static final class Tally {
        long count;
        long firstLine;

        void add(Row row) {
            firstLine = count++ == 0 ? row.line() : firstLine;
        }

        String have() {
            return count == 1
                    ? "Line " + firstLine + " has"
                    : count + " rows, the first at line " + firstLine + ", have";
        }
    }

    /**
     * @param dialect null for a sheet
     * @param nulls the values that count as empty
     */
    TableScan(RowReader rows, @Nullable Dialect dialect, Layout layout, Set<String> nulls) throws IOException {
        this.layout = layout;
        for (int i = 0; i < layout.titleRows(); i++) {
            rows.next();
        }
        int needed = layout.width();
        if (layout.header()) {
            Row header = requireNonNull(rows.next());
            needed = header.width() + (layout.rowNames() ? 1 : 0);
            widenTo(needed);
            if (header.stray()) {
                strays.add(header);
            }
        }
        for (Row row; (row = rows.next()) != null; ) {
            if (dialect != null) {
                checkFit(row, dialect, needed);
            }
            int width = row.width();
            widenTo(width);
            for (int i = 0; i < width; i++) {
                String cell = row.cell(i);
                if (cell.isEmpty() || nulls.contains(cell)) {
                    continue;
                }
                if (dialect == null) {
                    columns.get(i).addTyped(cell, row.hasNumber(i), row.line());
                } else {
                    columns.get(i).add(cell, row.line());
                }
            }
            rows.mark(marks, ++total);
        }
    }

    private void widenTo(int width) {
        while (columns.size() < width) {
            Memory.current().reserveAtMost(PER_COLUMN);
            columns.add(new Column());
        }
    }

    /** Writers leave out empty cells at a row's end. With whitespace as the delimiter, the missing cell is unknown. */
    private void checkFit(Row row, Dialect dialect, int needed) {
        if (row.size() < needed && dialect.delimiter() == Dialect.BLANKS) {
            throw TextReader.unreadable(
                    row.line(),
                    "it has " + row.size() + " cells where the table has " + needed
                            + ". If the delimiter is not a space, name it with ?delimiter=");
        } else if (row.size() < needed) {
            shorter.add(row);
        } else if (row.width() > layout.width()) {
            longer.add(row);
        }
        if (row.stray()) {
            strays.add(row);
        }
    }

    long total() {
        return total;
    }

    OffsetIndex marks() {
        return marks;
    }

    boolean hasStrays() {
        return strays.count > 0;
    }

    /** The notation that the columns agree on, if any of them proves one. */
    @Nullable
    NumberNotation shown() {
        Set<NumberNotation> proven =
                columns.stream().map(Column::proven).filter(Objects::nonNull).collect(Collectors.toSet());
        return proven.size() == 1 ? proven.iterator().next() : null;
    }

    List<Column> columns() {
        return columns;
    }

    List<String> rowWarnings() {
        List<String> warnings = new ArrayList<>();
        if (longer.count > 0) {
            warnings.add(longer.have() + " more than the table's " + layout.width()
                    + (layout.width() == 1 ? " cell" : " cells")
                    + ". The extra ones are kept in unnamed columns. If the lines are split wrongly, use ?delimiter=.");
        }
        if (shorter.count > 0) {
            warnings.add(
                    shorter.have()
                            + " too few cells. The last ones are taken to be empty. If the lines are split wrongly, use ?delimiter=.");
        }
        if (strays.count > 0) {
            warnings.add(
                    strays.have()
                            + " a stray quote, which is kept as text. If it is not meant so, use ?escape=backslash or ?quote=none.");
        }
        return warnings;
    }

    @Override
    public long size() {
        return marks.size() + (long) PER_COLUMN * columns.size();
    }
}
