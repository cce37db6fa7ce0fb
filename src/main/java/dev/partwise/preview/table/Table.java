package dev.partwise.preview.table;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.preview.source.Span;
import dev.partwise.preview.source.Text;
import dev.partwise.preview.source.TextReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;

/** Reads rows from delimited text. */
public final class Table {
    /**
     * A table's metadata, without its content.
     *
     * @param dialect null for a sheet
     */
    record Found(@Nullable Dialect dialect, Layout layout, List<String> doubts, TableScan survey) {}

    /** What the first lines show. */
    private record Guess(Dialect dialect, Layout layout, List<String> doubts) {}

    private Table() {}

    public static void write(Text text, Span span, Map<String, String> parameters, JsonGenerator out)
            throws IOException {
        Options given = Options.of(parameters);
        Found found = find(text, given);
        Dialect dialect = requireNonNull(found.dialect());
        new Page(found, given, out).write(from -> new TextRows(text, dialect, from), span, text.source());
    }

    private static Found find(Text text, Options given) throws IOException {
        Guess guess = guess(text, given);
        Dialect dialect = guess.dialect();
        // Many TSV writers never quote, and an apostrophe may come later than the lines that were sampled.
        boolean mayBeText = given.quote() == null
                && (dialect.quote() == '\''
                        || (dialect.quote() == '"' && dialect.delimiter() == '\t' && !dialect.escapes()));
        try {
            Found found = survey(text, guess, given);
            if (!mayBeText || dialect.quote() == '\'' || !found.survey().hasStrays()) {
                return found;
            }
        } catch (Problem fault) {
            if (!mayBeText || fault.code() != ErrorCode.UNREADABLE) {
                throw fault;
            }
        }
        return find(text, given.with(dialect.delimiter(), dialect.quote() == '"' ? Dialect.NO_QUOTE : '"'));
    }

    private static Guess guess(Text text, Options given) throws IOException {
        String name = text.source().name();
        boolean namedCsv = name.endsWith(".csv") || name.endsWith(".tsv");
        return text.once(List.of(given, namedCsv), Guess.class, () -> {
            List<String> doubts = new ArrayList<>();
            Sample sample = new Sample(text);
            Dialect dialect = new Dialects(sample, given, namedCsv, doubts).choose();
            return new Guess(
                    dialect,
                    Layout.find(sample.cut(dialect).rows(), dialect.delimiter() == Dialect.BLANKS, given, doubts),
                    doubts);
        });
    }

    /** Requests with the same dialect and layout share one scan, whether those were specified or guessed. */
    private static Found survey(Text text, Guess guess, Options given) throws IOException {
        TableScan survey = text.once(List.of(guess.dialect(), guess.layout(), given.nulls()), TableScan.class, () -> {
            try (RowReader rows = new TextRows(text, guess.dialect(), TextReader.Position.START)) {
                return new TableScan(rows, guess.dialect(), guess.layout(), given.nulls());
            }
        });
        return new Found(guess.dialect(), guess.layout(), guess.doubts(), survey);
    }
}
