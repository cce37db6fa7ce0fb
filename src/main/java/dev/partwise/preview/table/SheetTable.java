package dev.partwise.preview.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.io.Sized;
import dev.partwise.platform.text.Whitespace;
import dev.partwise.preview.source.Source;
import dev.partwise.preview.source.Span;
import dev.partwise.preview.xlsx.Sheet;
import dev.partwise.preview.xlsx.Workbook;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;

/** Reads rows from an .xlsx file. */
public final class SheetTable {
    private record Surveyed(Table.Found table, long uncomputed) implements Sized {
        @Override
        public long size() {
            return table.survey().size();
        }
    }

    private SheetTable() {}

    public static void write(
            Source source, Workbook workbook, Span span, Map<String, String> parameters, JsonGenerator out)
            throws IOException {
        Options given = Options.of(parameters);
        String wanted = parameters.getOrDefault("sheet", "");
        String name;
        try (Sheet sheet = workbook.sheet(wanted)) {
            name = sheet.name();
        }
        Surveyed surveyed =
                source.once(List.of("sheet", name, given), Surveyed.class, () -> survey(workbook, name, given));
        out.writeStringProperty("encoding", UTF_8.name())
                .writeStringProperty("sheet", name)
                .writeArrayPropertyStart("sheets");
        workbook.sheetNames().forEach(out::writeString);
        out.writeEndArray();
        if (wanted.isEmpty() && workbook.sheetNames().size() > 1) {
            source.warn("This is the sheet " + Problem.quote(name) + ", one of "
                    + workbook.sheetNames().size() + ". Choose another with ?sheet=.");
        }
        if (surveyed.uncomputed() > 0) {
            source.warn(
                    "Formulas without a stored result are read as empty. Open the file in a spreadsheet program and save it again.");
        }
        new Page(surveyed.table(), given, out).write(start -> new SheetRows(workbook.sheet(name)), span, source);
    }

    private static Surveyed survey(Workbook workbook, String name, Options given) throws IOException {
        List<String> doubts = new ArrayList<>();
        Layout layout = Layout.find(sample(workbook, name), false, given, doubts);
        Sheet sheet = workbook.sheet(name);
        try (RowReader rows = new SheetRows(sheet)) {
            return new Surveyed(
                    new Table.Found(null, layout, doubts, new TableScan(rows, null, layout, given.nulls())),
                    sheet.uncomputed());
        }
    }

    /** The first rows, padded to one length as a spreadsheet would write them to CSV. */
    private static List<Row> sample(Workbook workbook, String name) throws IOException {
        List<Row> sample = new ArrayList<>();
        try (RowReader rows = new SheetRows(workbook.sheet(name))) {
            long characters = 0;
            for (Row row;
                    sample.size() < Sample.ROWS
                            && (characters < Sample.CHARACTERS || sample.size() < 3)
                            && (row = rows.next()) != null; ) {
                sample.add(row);
                characters += row.source().length() + row.size();
                Memory.current()
                        .reserveAtMost((long) Memory.COPIES * (row.source().length() + row.size()));
            }
        }
        int width = sample.stream().mapToInt(Row::size).max().orElse(0);
        return sample.stream().map(row -> row.paddedTo(width)).toList();
    }

    private record SheetRows(Sheet sheet) implements RowReader {
        @Override
        public @Nullable Row next() {
            for (List<String> values; (values = sheet.next()) != null; ) {
                List<String> cells = values.stream()
                        .map(cell -> Whitespace.trim(cell).isEmpty() ? "" : cell)
                        .toList();
                String source = cells.stream().filter(cell -> !cell.isEmpty()).collect(joining(", "));
                if (!source.isEmpty()) {
                    return new Row(sheet.line(), sheet.line(), cells, source, 0, false, sheet.numbers());
                }
            }
            return null;
        }

        @Override
        public void close() {
            sheet.close();
        }
    }
}
