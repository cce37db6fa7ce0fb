package dev.partwise.preview.xlsx;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.settings.Sizes;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongConsumer;

/** Tracks the memory and decompressed bytes of one workbook against their limits. */
final class WorkbookBudget {
    private final long mostUnpacked;
    private final LongConsumer progress;
    private final Map<String, Long> reached = new HashMap<>();
    private long unpacked;
    private long held;

    WorkbookBudget(long mostUnpacked, LongConsumer progress) {
        this.mostUnpacked = mostUnpacked;
        this.progress = progress;
    }

    /** Notes that some more bytes of a part were unpacked, up to a position. A part read again counts once. */
    void unpacked(String part, int count, long position) {
        long before = reached.getOrDefault(part, 0L);
        if (position > before) {
            reached.put(part, position);
            unpacked += position - before;
            check(unpacked);
        }
        progress.accept(count);
    }

    void check(long size) {
        if (size > mostUnpacked) {
            throw ErrorCode.TOO_LARGE.problem("The workbook unpacks to more than the limit of "
                    + Sizes.format(mostUnpacked) + ". Save the sheet as CSV.");
        }
    }

    /** Reserves memory for a row or a piece of XML of this length. Each replaces the previous one. */
    void hold(long characters) {
        if (characters > held) {
            Memory.current().reserve((characters - held) * Memory.COPIES);
            held = characters;
        }
    }
}
