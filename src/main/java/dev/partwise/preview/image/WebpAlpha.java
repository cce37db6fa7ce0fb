package dev.partwise.preview.image;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.awt.image.BufferedImage;
import java.awt.image.WritableRaster;
import java.io.IOException;
import java.nio.ByteOrder;
import javax.imageio.stream.ImageInputStream;

/** Reads a lossy WebP's transparency where it is not compressed, which the decoder leaves opaque. See RFC 9649, ALPH. */
final class WebpAlpha {
    private static final int RIFF_HEADER = 12;
    private static final int MOST_CHUNKS = 20;

    private WebpAlpha() {}

    static void restore(BufferedImage image, ImageInputStream in) throws IOException {
        WritableRaster alpha = image.getAlphaRaster();
        if (alpha == null || !findChunk(in)) {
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

    /** The alpha chunk is among the first few chunks, and an animation has none at the top level. */
    private static boolean findChunk(ImageInputStream in) throws IOException {
        in.setByteOrder(ByteOrder.LITTLE_ENDIAN);
        in.seek(RIFF_HEADER);
        byte[] tag = new byte[4];
        for (int i = 0; i < MOST_CHUNKS && in.read(tag) == tag.length; i++) {
            long size = in.readUnsignedInt();
            String name = new String(tag, ISO_8859_1);
            if (name.matches("ALPH|VP8[ L]|ANMF")) {
                return name.equals("ALPH");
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
