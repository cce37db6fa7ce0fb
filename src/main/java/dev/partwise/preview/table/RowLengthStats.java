package dev.partwise.preview.table;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * How uniform the lengths of some rows are.
 *
 * @param usual the commonest number of cells among the rows that have several; the earliest wins a tie.
 *     It is 1 where such rows are the exception
 * @param same how many rows have that number
 * @param cut how many have more than one cell
 */
record RowLengthStats(int usual, int same, int cut) {
    static RowLengthStats of(List<Row> rows) {
        Map<Integer, Integer> counts = new LinkedHashMap<>();
        int cut = 0;
        int uncutBelow = 0;
        for (Row row : rows) {
            if (row.size() > 1) {
                counts.merge(row.size(), 1, Integer::sum);
                cut++;
            } else if (cut > 0 && !row.isComment()) {
                uncutBelow++;
            }
        }
        Map.Entry<Integer, Integer> commonest =
                counts.entrySet().stream().max(Map.Entry.comparingByValue()).orElse(Map.entry(1, 0));
        boolean table = cut > 0
                && cut >= uncutBelow
                && (cut > 1 || rows.size() <= 2)
                && (cut * 3 >= rows.size() || commonest.getValue() > 2);
        return table
                ? new RowLengthStats(commonest.getKey(), commonest.getValue(), cut)
                : new RowLengthStats(1, 0, cut);
    }
}
