package dev.partwise.preview.table;

import java.util.AbstractList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One row of a table.
 *
 * @param line where it starts
 * @param lastLine where it ends
 * @param source its text as written
 * @param quoted how many of its cells were quoted
 * @param stray whether it has a quote that neither opens nor closes a cell, and is not escaped
 * @param numbers the columns in which a sheet has numbers. Null for a row of text, whose cells have no types
 */
record Row(
        long line,
        long lastLine,
        List<String> cells,
        String source,
        int quoted,
        boolean stray,
        @Nullable BitSet numbers) {
    int size() {
        return cells.size();
    }

    /** Up to the last cell that is not empty. */
    int width() {
        int width = cells.size();
        while (width > 0 && cells.get(width - 1).isEmpty()) {
            width--;
        }
        return width;
    }

    String cell(int column) {
        return column < cells.size() ? cells.get(column) : "";
    }

    /** Whether the file marks the cell as a number, as a sheet does. */
    boolean hasNumber(int column) {
        return numbers != null && numbers.get(column);
    }

    boolean isComment() {
        return source.startsWith("#");
    }

    /** Whether an empty line lies between this row and a later one. */
    boolean isApartFrom(Row next) {
        return next.line > lastLine + 1;
    }

    /** A view with empty cells at the end. */
    Row paddedTo(int size) {
        List<String> padded = new AbstractList<>() {
            @Override
            public String get(int column) {
                return cell(column);
            }

            @Override
            public int size() {
                return size;
            }
        };
        return new Row(line, lastLine, padded, source, quoted, stray, numbers);
    }
}
