package dev.partwise.preview.table;

import java.util.List;

/**
 * Scores a dialect by how uniform its row lengths are and how complete its cells look. The idea is from van den Burg,
 * Nazábal and Sutton, "Wrangling messy CSV files by detecting row and type patterns" (2019).
 */
final class DialectScore {
    private static final int HEAD_ROWS = 5;
    private static final int CELLS_LOOKED_AT = 1500;

    private DialectScore() {}

    /** Without comments, and without the titles and notes that empty lines set apart from most of the rows. */
    static List<Row> judged(Sample.Cut cut) {
        List<Row> rows = cut.rows().stream().filter(row -> !row.isComment()).toList();
        if (rows.size() < 2) {
            return cut.rows();
        }
        int from = 0;
        for (int to = 1; to <= rows.size(); to++) {
            if (to == rows.size() || rows.get(to - 1).isApartFrom(rows.get(to))) {
                if ((to - from) * 2 > rows.size()
                        && RowLengthStats.of(rows.subList(from, to)).usual() > 1) {
                    return rows.subList(from, to);
                }
                from = to;
            }
        }
        return rows;
    }

    /** From 0 to 1. It is 0 for a single column. */
    static double of(Sample.Cut cut) {
        List<Row> rows = judged(cut);
        RowLengthStats even = RowLengthStats.of(rows);
        if (even.usual() == 1) {
            return 0;
        }
        double consistent = (even.same() + 0.4 * (even.cut() - even.same())) / rows.size();
        // Two columns come about by chance more easily than ten.
        double wide = 1 - 0.5 / even.usual();
        // A header that another delimiter would split outweighs many rows below it.
        boolean uncutHead = rows.stream()
                .limit(HEAD_ROWS)
                .anyMatch(row -> row.size() == 1 && row.quoted() == 0 && CellKind.wholeness(row.cell(0)) == 0);
        boolean strays = rows.stream().anyMatch(Row::stray);
        return consistent
                * wide
                * (0.15 + 0.85 * wholeness(rows))
                * (uncutHead ? 0.5 : 1)
                * (strays ? 0.9 : 1)
                * (cut.faulty() ? 0.8 : 1);
    }

    private static double wholeness(List<Row> rows) {
        double whole = 0;
        int cells = 0;
        for (int i = 0; i < rows.size() && (cells < CELLS_LOOKED_AT || i < HEAD_ROWS); i++) {
            Row row = rows.get(i);
            // In quotes, a cell may hold anything.
            whole += Math.min(
                    row.size(),
                    row.quoted()
                            + row.cells().stream()
                                    .mapToDouble(CellKind::wholeness)
                                    .sum());
            cells += row.size();
        }
        return whole / cells;
    }
}
