package dev.partwise.preview.table;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.Whitespace;
import dev.partwise.preview.source.OffsetIndex;
import dev.partwise.preview.source.Source;
import dev.partwise.preview.source.Span;
import dev.partwise.preview.source.TextReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.io.function.IOFunction;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;
import tools.jackson.core.JsonGenerator;

/** Writes one page of a scanned table. */
final class Page {
    private static final int MOST_COLUMN_WARNINGS = 5;

    private final Table.Found table;
    private final Options given;
    private final JsonGenerator out;
    private final boolean semicolons;
    private final @Nullable NumberNotation shown;
    private final List<@Nullable NumberNotation> notations = new ArrayList<>();
    private final List<String> names = new ArrayList<>();

    Page(Table.Found table, Options given, JsonGenerator out) {
        this.table = table;
        this.given = given;
        this.out = out;
        Dialect dialect = table.dialect();
        this.semicolons = dialect != null && dialect.delimiter() == ';';
        this.shown = table.survey().shown();
        table.survey().columns().forEach(column -> notations.add(notationOf(column)));
    }

    /** Null unless all its values are numbers. A sheet's numbers always have a decimal point. */
    private @Nullable NumberNotation notationOf(Column column) {
        if (!given.types()) {
            return null;
        }
        if (table.dialect() == null) {
            return column.hasOnlyNumbers() ? NumberNotation.POINT : null;
        }
        return column.notation(given.decimal(), shown, semicolons);
    }

    void write(IOFunction<TextReader.Position, RowReader> rows, Span span, Source source) throws IOException {
        Dialect dialect = table.dialect();
        out.writeStringProperty("delimiter", dialect == null ? null : String.valueOf(dialect.delimiter()));
        Optional<OffsetIndex.Mark> mark = table.survey().marks().before(span.offset());
        try (RowReader top = rows.apply(TextReader.Position.START)) {
            writeHead(top);
            span.describe(table.survey().total(), out);
            if (mark.isEmpty()) {
                writeRows(top, 0, span);
            }
        }
        if (mark.isPresent()) {
            try (RowReader rest = rows.apply(mark.get().position())) {
                writeRows(rest, mark.get().item(), span);
            }
        }
        table.doubts().forEach(source::warn);
        table.survey().rowWarnings().forEach(source::warn);
        if (given.types()) {
            warnOfColumns(source);
        }
    }

    private void writeHead(RowReader rows) throws IOException {
        out.writeArrayPropertyStart("title");
        for (int i = 0; i < table.layout().titleRows(); i++) {
            Row row = requireNonNull(rows.next());
            if (!Dialects.isExcelHint(row)) {
                out.writeString(row.width() == 1 ? row.cell(0) : withoutPadding(row.source()));
            }
        }
        out.writeEndArray().writeName("header");
        if (!table.layout().header()) {
            out.writeNull();
            return;
        }
        Row header = requireNonNull(rows.next());
        int shift = table.layout().rowNames() ? 1 : 0;
        IntStream.range(0, notations.size()).forEach(i -> names.add(i < shift ? "" : header.cell(i - shift)));
        out.writeStartArray();
        names.forEach(out::writeString);
        out.writeEndArray();
    }

    private String withoutPadding(String title) {
        Dialect dialect = table.dialect();
        return dialect == null
                ? title
                : Whitespace.trim(StringUtils.trimTrailingCharacter(title.stripTrailing(), dialect.delimiter()));
    }

    private void writeRows(RowReader rows, long first, Span span) throws IOException {
        out.writeArrayPropertyStart("rows");
        for (long index = first; index < Math.min(span.end(), table.survey().total()); index++) {
            Row row = requireNonNull(rows.next());
            if (span.holds(index)) {
                writeRow(row);
            }
        }
        out.writeEndArray();
    }

    private void writeRow(Row row) {
        out.writeStartArray();
        for (int i = 0; i < notations.size(); i++) {
            NumberNotation notation = notations.get(i);
            String cell = row.cell(i);
            if (given.nulls().contains(cell) || (notation != null && cell.isEmpty())) {
                out.writeNull();
            } else if (given.types() && row.hasNumber(i)) {
                out.writeNumber(cell);
            } else if (notation == null) {
                out.writeString(cell);
            } else {
                out.writeNumber(requireNonNull(notation.number(cell)));
            }
        }
        out.writeEndArray();
    }

    private void warnOfColumns(Source source) {
        int count = 0;
        for (int i = 0; i < notations.size(); i++) {
            Column column = table.survey().columns().get(i);
            Optional<String> doubt =
                    table.dialect() == null ? column.mixture(given) : column.doubt(given, shown, semicolons);
            if (doubt.isPresent() && count++ < MOST_COLUMN_WARNINGS) {
                boolean named = !names.isEmpty() && !names.get(i).isEmpty();
                source.warn("Column " + (named ? Problem.quote(names.get(i)) : i + 1) + " " + doubt.get());
            }
        }
        if (count > MOST_COLUMN_WARNINGS) {
            source.warn("The type of " + (count - MOST_COLUMN_WARNINGS) + " more of the columns is in doubt too. See "
                    + (table.dialect() == null ? "" : "?decimal= and ") + "?null=.");
        }
    }
}
