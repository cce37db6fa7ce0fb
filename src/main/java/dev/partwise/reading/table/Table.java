package dev.partwise.reading.table;

import static java.util.Objects.requireNonNull;

import dev.partwise.problem.Code;
import dev.partwise.problem.Problem;
import dev.partwise.reading.source.Span;
import dev.partwise.reading.source.Text;
import dev.partwise.reading.source.TextReader;
import dev.partwise.reading.table.Cells.Row;
import dev.partwise.text.Blanks;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;
import tools.jackson.core.JsonGenerator;

/** The reading of rows. Types come from a pass over the whole file, so they are the same on every page. */
public final class Table {
    private record Survey(Layout layout, boolean quotes, List<Column.Kind> columns, long total) {}

    private Table() {}

    public static void write(Text text, Span span, boolean namedCsv, Map<String, String> parameters, JsonGenerator out)
            throws IOException {
        Character delimiter = delimiter(parameters.getOrDefault("delimiter", ""));
        Boolean header = header(parameters.getOrDefault("header", ""));
        Survey survey = text.once(
                Arrays.asList("rows", delimiter, header),
                Survey.class,
                () -> survey(text, Layout.find(text, namedCsv, delimiter, header)));
        Layout layout = survey.layout();
        out.writeStringProperty("delimiter", String.valueOf(layout.delimiter()));
        try (Cells cells = new Cells(text.open(), layout.delimiter(), survey.quotes())) {
            out.writeArrayPropertyStart("title");
            for (int i = 0; i < layout.titleRows(); i++) {
                Row row = requireNonNull(cells.next());
                if (!Layout.isExcelHint(row)) {
                    out.writeString(
                            row.width() == 1
                                    ? row.cell(0)
                                    : Blanks.trim(StringUtils.trimTrailingCharacter(
                                            row.source().stripTrailing(), layout.delimiter())));
                }
            }
            out.writeEndArray().writeName("header");
            if (layout.header()) {
                write(
                        requireNonNull(cells.next()),
                        Collections.nCopies(survey.columns().size(), Column.Kind.TEXT),
                        out);
            } else {
                out.writeNull();
            }
            span.describe(survey.total(), out);
            out.writeArrayPropertyStart("rows");
            long index = 0;
            for (Row row; index < span.end() && (row = cells.next()) != null; index++) {
                if (span.holds(index)) {
                    write(row, survey.columns(), out);
                }
            }
            out.writeEndArray();
        }
    }

    private static void write(Row row, List<Column.Kind> columns, JsonGenerator out) {
        out.writeStartArray();
        for (int i = 0; i < columns.size(); i++) {
            String number = columns.get(i).number(row.cell(i));
            if (number != null) {
                out.writeNumber(number);
            } else if (columns.get(i) == Column.Kind.TEXT) {
                out.writeString(row.cell(i));
            } else {
                out.writeNull();
            }
        }
        out.writeEndArray();
    }

    private static Survey survey(Text text, Layout layout) throws IOException {
        try {
            return survey(text, layout, true);
        } catch (Problem fault) {
            // Many writers of TSV know no quoting, and a quote is a character like any other.
            if (layout.delimiter() == '\t' && fault.code() == Code.UNREADABLE) {
                return survey(text, layout, false);
            }
            throw fault;
        }
    }

    private static Survey survey(Text text, Layout layout, boolean quotes) throws IOException {
        List<Column> columns =
                Stream.generate(Column::new).limit(layout.width()).toList();
        long total = -layout.titleRows() - (layout.header() ? 1L : 0L);
        int used = 0;
        try (Cells cells = new Cells(text.open(), layout.delimiter(), quotes)) {
            for (Row row; (row = cells.next()) != null; total++) {
                if (total >= (layout.header() ? -1 : 0)) {
                    checkFit(row, layout);
                    used = Math.max(used, row.width());
                }
                for (int i = 0; total >= 0 && i < row.width(); i++) {
                    columns.get(i).add(row.cell(i));
                }
            }
        }
        Set<Column.Kind> proven = columns.stream().map(Column::proven).collect(Collectors.toSet());
        return new Survey(
                layout,
                quotes,
                columns.stream()
                        .limit(used)
                        .map(column -> column.kind(layout.delimiter() == ';', proven))
                        .toList(),
                total);
    }

    /** Writers leave out empty cells at a row's end. Between blanks nothing shows which cell is missing. */
    private static void checkFit(Row row, Layout layout) {
        if (row.width() > layout.width()
                || (layout.delimiter() == Cells.BLANKS && row.cells().size() < layout.width())) {
            throw TextReader.unreadable(
                    row.line(),
                    "it has " + row.width() + " cells where the table has " + layout.width()
                            + ". If the delimiter is not "
                            + Problem.quote(layout.delimiter() == '\t' ? "tab" : String.valueOf(layout.delimiter()))
                            + ", name it with ?delimiter=");
        }
    }

    private static @Nullable Character delimiter(String given) {
        String delimiter = Map.of(
                        "tab",
                        "\t",
                        "\\t",
                        "\t",
                        "comma",
                        ",",
                        "semicolon",
                        ";",
                        "space",
                        " ",
                        "blank",
                        " ",
                        "pipe",
                        "|")
                .getOrDefault(given, given);
        if (delimiter.length() > 1 || delimiter.matches("[\"\r\n]")) {
            throw Code.INVALID_REQUEST.problem("delimiter is " + Problem.quote(given)
                    + ". Give one character, or tab, space, comma, semicolon or pipe.");
        }
        return delimiter.isEmpty() ? null : delimiter.charAt(0);
    }

    private static @Nullable Boolean header(String given) {
        return switch (given.toLowerCase(Locale.ROOT)) {
            case "" -> null;
            case "true", "yes", "1" -> true;
            case "false", "no", "0" -> false;
            default ->
                throw Code.INVALID_REQUEST.problem("header is " + Problem.quote(given) + ", but can be true or false.");
        };
    }
}
