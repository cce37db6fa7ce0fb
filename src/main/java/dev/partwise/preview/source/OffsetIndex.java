package dev.partwise.preview.source;

import dev.partwise.platform.io.Sized;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A sparse index of where a reading's items begin. One scan fills it, and after that it is read-only. */
public final class OffsetIndex implements Sized {
    private static final int MOST = 1024;
    private static final int PER_MARK = 80;

    /** The item with this number, counted from 0, is the first one after the position. */
    public record Mark(long item, TextReader.Position position) {}

    private final List<Mark> marks = new ArrayList<>();

    /** In characters. It doubles whenever the index is full. */
    private long gap = 32 * 1024;

    private long next = gap;

    /** The item is the first one after the character at that offset, which is on that line. */
    public void offer(long item, TextReader in, long offset, long line) {
        TextReader.Position position = offset < next ? null : in.position(offset, line);
        if (position == null) {
            return;
        }
        if (marks.size() == MOST) {
            for (int i = 0; i < MOST / 2; i++) {
                marks.set(i, marks.get(2 * i));
            }
            marks.subList(MOST / 2, MOST).clear();
            gap *= 2;
        }
        marks.add(new Mark(item, position));
        next = offset + gap;
    }

    /** The last mark at or before the item, if there is one. */
    public Optional<Mark> before(long item) {
        return marks.stream().takeWhile(mark -> mark.item() <= item).reduce((earlier, later) -> later);
    }

    @Override
    public long size() {
        return (long) PER_MARK * marks.size();
    }
}
