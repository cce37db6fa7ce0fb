package dev.partwise.preview.table;

import dev.partwise.preview.source.OffsetIndex;
import dev.partwise.preview.source.TextReader;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The rows of a text or a sheet, without the empty ones. */
interface RowReader extends Closeable {
    /** Null at the end. */
    @Nullable
    Row next() throws IOException;

    /** Adds the next row to the index under that number, if reading could resume here. */
    default void mark(OffsetIndex marks, long item) {}

    /** Opens the same rows any number of times. */
    interface Opener {
        RowReader open(TextReader.Position from) throws IOException;
    }
}
