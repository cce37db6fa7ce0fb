package dev.partwise.preview.reading;

import dev.partwise.platform.io.Sized;
import dev.partwise.preview.source.OffsetIndex;
import dev.partwise.preview.source.Span;
import dev.partwise.preview.source.TextReader;

/** The number of items that a scan found, and an index of their positions. */
record Count(long total, OffsetIndex marks) implements Sized {
    /** The indexed position from which to read a page. */
    OffsetIndex.Mark before(Span span) {
        return marks.before(span.offset()).orElse(new OffsetIndex.Mark(0, TextReader.Position.START));
    }

    @Override
    public long size() {
        return marks.size();
    }
}
