package dev.partwise.preview.table;

import dev.partwise.preview.source.OffsetIndex;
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
}
