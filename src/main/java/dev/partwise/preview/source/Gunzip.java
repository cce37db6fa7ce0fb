package dev.partwise.preview.source;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.io.BlockInput;
import dev.partwise.platform.settings.Sizes;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Decompresses all members of a gzip file, up to a size limit. A damaged file is reported as unreadable. */
final class Gunzip extends BlockInput {
    private static final int BUFFER = 32 * 1024;

    private final InputStream packed;
    private final long most;
    private @Nullable InputStream unpacked;
    private long total;

    Gunzip(InputStream packed, long most) {
        this.most = most;
        this.packed = new FilterInputStream(packed) {
            /** GZIPInputStream looks for another member only if this is positive. */
            @Override
            public int available() {
                return 1;
            }
        };
    }

    static boolean begins(byte[] head) {
        return head.length > 2 && head[0] == 0x1F && head[1] == (byte) 0x8B && head[2] == 8;
    }

    @Override
    protected int readBlock(byte[] target, int offset, int length) throws IOException {
        int count;
        try {
            if (unpacked == null) {
                unpacked = new GZIPInputStream(packed, BUFFER);
            }
            count = unpacked.read(target, offset, length);
        } catch (EOFException | ZipException e) {
            throw ErrorCode.UNREADABLE.problem("The file cannot be read: it is compressed with gzip, and "
                    + (e instanceof EOFException ? "cut short." : "damaged."));
        }
        total += Math.max(0, count);
        if (total > most) {
            throw ErrorCode.TOO_LARGE.problem("The file unpacks to more than " + Sizes.format(most)
                    + " (partwise.limits.unpacked-size). Upload it uncompressed.");
        }
        return count;
    }

    @Override
    public void close() throws IOException {
        (unpacked == null ? packed : unpacked).close();
    }
}
