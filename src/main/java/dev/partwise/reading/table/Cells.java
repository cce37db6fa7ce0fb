package dev.partwise.reading.table;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.problem.Problem;
import dev.partwise.reading.source.TextReader;
import dev.partwise.text.Blanks;
import java.io.Closeable;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** Cuts text into rows of cells, by a delimiter as RFC 4180 has it or by runs of blanks. */
final class Cells implements Closeable {
    static final char BLANKS = ' ';
    private static final int MOST_COLUMNS = 20_000;
    private static final Pattern WORD = Pattern.compile("\"([^\"]*+)\"(?!\\S)|\\S++");

    /**
     * One row.
     *
     * @param line where it starts
     * @param source its text as written
     */
    record Row(long line, List<String> cells, String source) {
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
    }

    private final TextReader in;
    private final @Nullable Iterator<CSVRecord> records;
    private final StringBuilder source = new StringBuilder();
    private long line;

    Cells(TextReader in, char delimiter, boolean quotes) throws IOException {
        this.in = in;
        this.records = delimiter == BLANKS
                ? null
                : CSVFormat.DEFAULT
                        .builder()
                        .setDelimiter(delimiter)
                        .setQuote(quotes ? Character.valueOf('"') : null)
                        .setIgnoreSurroundingSpaces(true)
                        .setIgnoreEmptyLines(false)
                        .get()
                        .parse(new Feed(delimiter))
                        .iterator();
    }

    /** The next row that is not empty, or null. */
    @Nullable
    Row next() throws IOException {
        Row row;
        do {
            line = in.line();
            source.setLength(0);
            row = records == null ? words() : record(records);
        } while (row != null && row.width() == 0);
        return row;
    }

    private @Nullable Row words() throws IOException {
        String text = in.readLine();
        return text == null
                ? null
                : row(WORD.matcher(text).results().map(word -> requireNonNullElse(word.group(1), word.group())), text);
    }

    private @Nullable Row record(Iterator<CSVRecord> parser) throws IOException {
        try {
            return parser.hasNext() ? row(parser.next().stream(), source.toString()) : null;
        } catch (UncheckedIOException e) {
            if (e.getCause() instanceof CSVException) {
                throw TextReader.unreadable(
                        line, "a quote is not closed, or text follows it. Inside quotes, write a quote twice");
            }
            throw e;
        }
    }

    private Row row(Stream<String> cells, String text) {
        List<String> trimmed = cells.limit(MOST_COLUMNS + 1)
                .map(cell -> Blanks.trim(cell).isEmpty() ? "" : cell)
                .toList();
        if (trimmed.size() > MOST_COLUMNS) {
            throw tooWide();
        }
        return new Row(line, trimmed, text);
    }

    private Problem tooWide() {
        return TextReader.unreadable(line, "the row has more than the limit of " + MOST_COLUMNS + " columns");
    }

    @Override
    public void close() throws IOException {
        in.close();
    }

    /** Gives the parser one line at a time, and stops a row that would fill the memory. */
    private final class Feed extends Reader {
        private final char delimiter;
        private int delimiters;

        Feed(char delimiter) {
            this.delimiter = delimiter;
        }

        @Override
        public int read(char[] target, int offset, int length) throws IOException {
            delimiters = source.isEmpty() ? 0 : delimiters;
            int count = in.read(target, offset, length);
            for (int i = offset; i < offset + count; i++) {
                source.append(target[i]);
                delimiters += target[i] == delimiter ? 1 : 0;
            }
            if (source.length() > TextReader.LONGEST_LINE) {
                throw TextReader.unreadable(
                        line,
                        "the row is longer than the limit of " + TextReader.LONGEST_LINE
                                + " characters. A quote may not be closed");
            }
            if (delimiters > 10 * MOST_COLUMNS) {
                throw tooWide();
            }
            return count;
        }

        @Override
        public void close() {}
    }
}
