package dev.partwise.preview.table;

import dev.partwise.preview.source.OffsetIndex;
import dev.partwise.preview.source.Text;
import dev.partwise.preview.source.TextReader;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The rows of a text, from its start or from a mark. */
final class TextRows implements RowReader {
    private final TextReader in;
    private final Cells cells;

    TextRows(Text text, Dialect dialect, TextReader.Position from) throws IOException {
        this.in = text.open(from);
        this.cells = new Cells(in::readLine, from.line(), dialect, text::expectLongLines);
    }

    @Override
    public @Nullable Row next() throws IOException {
        return cells.next();
    }

    @Override
    public void mark(OffsetIndex marks, long item) {
        if (cells.isCaughtUp()) {
            marks.offer(item, in, in.offset(), in.line());
        }
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
