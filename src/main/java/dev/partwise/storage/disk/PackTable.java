package dev.partwise.storage.disk;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.partwise.storage.blob.PackSlot;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The first 8 KB of a pack: a format header, then a 16-byte entry for each number in the group. An entry has a state, a
 * spare byte, the label's length (2 bytes) and offset, and the content's offset and length (4 bytes each), all
 * big-endian. Offset 0 means none, as for the content of a large blob. No entry crosses a disk sector.
 */
final class PackTable {
    static final int ENTRY = 16;
    static final int SIZE = ENTRY * (PackSlot.LAST + 1);

    private static final byte[] FORMAT = "Partwise pack 1\n".getBytes(US_ASCII);

    final ByteBuffer bytes = ByteBuffer.allocate(SIZE).put(0, FORMAT);

    /** Stored as ordinals. An erased entry keeps its extents, which prove that those bytes can be dropped. */
    enum State {
        FREE,
        UNSETTLED,
        SETTLED,
        ERASED,
        DAMAGED
    }

    record Extent(int start, int length) {
        static final Extent NONE = new Extent(0, 0);

        boolean exists() {
            return start != 0;
        }

        long end() {
            return (long) start + length;
        }
    }

    record Entry(State state, Extent label, Extent content) {
        private static final List<State> STATES = List.of(State.values());

        static Entry read(ByteBuffer from, int at) {
            return new Entry(
                    STATES.get(Math.min(from.get(at) & 0xff, STATES.size() - 1)),
                    new Extent(from.getInt(at + 4), from.getChar(at + 2)),
                    new Extent(from.getInt(at + 8), from.getInt(at + 12)));
        }

        boolean isLive() {
            return state == State.UNSETTLED || state == State.SETTLED;
        }

        Entry in(State other) {
            return new Entry(other, label, content);
        }

        long length() {
            return (long) label.length() + content.length();
        }

        List<Extent> extents() {
            return Stream.of(content, label).filter(Extent::exists).toList();
        }
    }

    /** Entries that a crash left unwritten are read as free. */
    static PackTable read(FileChannel file) throws IOException {
        PackTable table = new PackTable();
        FileRanges.fill(file, table.bytes.duplicate().position(ENTRY), 0);
        return table;
    }

    static Entry readEntry(FileChannel file, int number) throws IOException {
        ByteBuffer entry = ByteBuffer.allocate(ENTRY);
        FileRanges.fill(file, entry, (long) number * ENTRY);
        return Entry.read(entry, 0);
    }

    Entry get(int number) {
        return Entry.read(bytes, number * ENTRY);
    }

    @SuppressWarnings("EnumOrdinal")
    void set(int number, Entry entry) {
        int at = number * ENTRY;
        bytes.put(at, (byte) entry.state().ordinal())
                .putChar(at + 2, (char) entry.label().length())
                .putInt(at + 4, entry.label().start())
                .putInt(at + 8, entry.content().start())
                .putInt(at + 12, entry.content().length());
    }

    IntStream numbers(Predicate<Entry> test) {
        return IntStream.rangeClosed(1, PackSlot.LAST).filter(number -> test.test(get(number)));
    }

    /** The total length of the matching entries. */
    long length(Predicate<Entry> test) {
        return numbers(test).mapToLong(number -> get(number).length()).sum();
    }

    /** Where the last extent ends, or -1 if the table is damaged so that erasing one entry could harm another. */
    long end() {
        long end = SIZE;
        for (Extent extent : numbers(entry -> true)
                .mapToObj(this::get)
                .flatMap(entry -> entry.extents().stream())
                .sorted(Comparator.comparingInt(Extent::start).thenComparingInt(Extent::length))
                .toList()) {
            if (extent.start() < end || extent.length() < 0 || extent.length() > Packs.LARGEST) {
                return -1;
            }
            end = extent.end();
        }
        return numbers(entry -> entry.state() == State.DAMAGED).findAny().isPresent() ? -1 : end;
    }
}
