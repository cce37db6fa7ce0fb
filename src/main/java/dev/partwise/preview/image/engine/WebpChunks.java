package dev.partwise.preview.image.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.awt.Point;
import java.awt.image.BufferedImage;
import java.awt.image.WritableRaster;
import java.io.IOException;
import java.nio.ByteOrder;
import javax.imageio.stream.ImageInputStream;

/** What the WebP decoder leaves out. See RFC 9649. */
final class WebpChunks {
    private static final int RIFF_HEADER = 12;
    private static final int MOST_CHUNKS = 20;

    private WebpChunks() {}

    /** Where an animation's first frame is on its canvas. It leaves the stream as it was. */
    static Point firstFrameAt(ImageInputStream in) throws IOException {
        ByteOrder order = in.getByteOrder();
        in.mark();
        Point at = findChunk(in, "ANMF") ? new Point(2 * read24(in), 2 * read24(in)) : new Point();
        in.reset();
        in.setByteOrder(order);
        return at;
    }

    private static int read24(ImageInputStream in) throws IOException {
        return in.readUnsignedShort() | in.readUnsignedByte() << 16;
    }

    /** Reads a lossy picture's transparency where it is not compressed, which the decoder leaves opaque. */
    static void restoreAlpha(BufferedImage image, ImageInputStream in) throws IOException {
        WritableRaster alpha = image.getAlphaRaster();
        if (alpha == null || !findChunk(in, "ALPH")) {
            return;
        }
        int methods = in.readUnsignedByte();
        if ((methods & 3) != 0) {
            return;
        }
        byte[] stored = new byte[image.getWidth()];
        int[] above = new int[stored.length];
        for (int y = 0; y < image.getHeight(); y++) {
            in.readFully(stored);
            int[] row = new int[stored.length];
            for (int x = 0; x < row.length; x++) {
                row[x] = (stored[x] + predicted((methods >> 2) & 3, row, above, x, y)) & 0xff;
            }
            alpha.setSamples(0, y, row.length, 1, 0, row);
            above = row;
        }
    }

    /** Whether this is the first chunk that has pixels. If so, the stream is at its content. */
    private static boolean findChunk(ImageInputStream in, String wanted) throws IOException {
        in.setByteOrder(ByteOrder.LITTLE_ENDIAN);
        in.seek(RIFF_HEADER);
        byte[] tag = new byte[4];
        for (int i = 0; i < MOST_CHUNKS && in.read(tag) == tag.length; i++) {
            long size = in.readUnsignedInt();
            String name = new String(tag, ISO_8859_1);
            if (name.matches("ALPH|VP8[ L]|ANMF")) {
                return name.equals(wanted);
            }
            in.skipBytes(size + (size & 1));
        }
        return false;
    }

    private static int predicted(int filter, int[] row, int[] above, int x, int y) {
        if (filter == 0) {
            return 0;
        }
        if (x == 0) {
            return above[0];
        }
        if (y == 0 || filter == 1) {
            return row[x - 1];
        }
        return filter == 2 ? above[x] : Math.max(0, Math.min(255, row[x - 1] + above[x] - above[x - 1]));
    }
}
