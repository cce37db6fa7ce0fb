package dev.partwise.preview.image.engine;

import dev.partwise.files.picture.Orientation;
import dev.partwise.files.picture.PixelSize;
import dev.partwise.preview.image.job.TargetSize;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Scales a picture down as its rows arrive, so that every pixel counts and the whole is never held. Like libvips, it
 * averages blocks first and then applies {@link Lanczos}. The resamplers of Java's libraries need the whole picture.
 */
public final class Downscaler {
    /** Rows are added eight bytes at a time, into sums of 16 bits. Java 17 does not vectorize the plain loop. */
    private static final VarHandle EIGHT_BYTES =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private static final long EVERY_OTHER = 0x00ff00ff00ff00ffL;
    private static final int LARGEST_BLOCK = 256;

    private final int width;
    private final int height;
    private final int channels;
    private final int block;
    private final Lanczos across;
    private final Lanczos down;
    private final long[] packedSums;
    private final int[] columnSums;
    private final byte[] averaged;
    private final Pixmap narrow;
    private int rows;

    Downscaler(TargetSize.Plan plan, boolean alpha) {
        width = plan.region().width;
        height = plan.region().height;
        channels = alpha ? 4 : 3;
        block = Math.min(LARGEST_BLOCK, plan.coarseFactor());
        across = new Lanczos(width / (double) block, plan.size().width());
        down = new Lanczos(height / (double) block, plan.size().height());
        columnSums = new int[(width * channels + 7) / 8 * 8];
        packedSums = new long[columnSums.length / 4];
        averaged = new byte[(width + block - 1) / block * channels];
        narrow = Pixmap.blank(plan.size().width(), (height + block - 1) / block, channels);
    }

    /** For a picture that is decoded already, and upright. */
    public static Pixmap resize(BufferedImage image, TargetSize box) {
        return resize(image, box.plan(new PixelSize(image.getWidth(), image.getHeight()), Orientation.UPRIGHT));
    }

    static Pixmap resize(BufferedImage image, TargetSize.Plan plan) {
        Downscaler scaler = new Downscaler(plan, image.getColorModel().hasAlpha());
        Rectangle region = plan.region();
        scaler.add(image.getSubimage(region.x, region.y, region.width, region.height));
        return scaler.finish();
    }

    /** Takes the next rows of the planned region. */
    void add(BufferedImage band) {
        byte[] row = new byte[columnSums.length];
        RowReader reader = new RowReader(band, channels);
        for (int y = 0; y < band.getHeight(); y++) {
            reader.read(y, row);
            addRow(row);
        }
    }

    private void addRow(byte[] row) {
        if (channels == 4) {
            // Otherwise the colours of invisible pixels would show.
            for (int i = 0; i < row.length; i++) {
                row[i] = i % 4 == 3 ? row[i] : (byte) (((row[i] & 0xff) * (row[i | 3] & 0xff) + 127) / 255);
            }
        }
        for (int i = 0; i < packedSums.length; i += 2) {
            long bytes = (long) EIGHT_BYTES.get(row, 4 * i);
            packedSums[i] += bytes & EVERY_OTHER;
            packedSums[i + 1] += (bytes >>> 8) & EVERY_OTHER;
        }
        if (++rows % block == 0 || rows == height) {
            average((rows - 1) % block + 1);
            across.across(averaged, channels, narrow.bytes(), (rows - 1) / block * narrow.width() * channels);
        }
    }

    private void average(int blockHeight) {
        for (int i = 0; i < columnSums.length; i += 8) {
            for (int lane = 0; lane < 4; lane++) {
                columnSums[i + 2 * lane] = (char) (packedSums[i / 4] >>> (16 * lane));
                columnSums[i + 2 * lane + 1] = (char) (packedSums[i / 4 + 1] >>> (16 * lane));
            }
        }
        Arrays.fill(packedSums, 0);
        for (int left = 0, to = 0; left < width; left += block, to += channels) {
            int count = Math.min(block, width - left);
            int red = 0;
            int green = 0;
            int blue = 0;
            int last = 0;
            for (int x = 0, at = left * channels; x < count; x++, at += channels) {
                red += columnSums[at];
                green += columnSums[at + 1];
                blue += columnSums[at + 2];
                last += columnSums[at + channels - 1];
            }
            float share = 1f / (count * blockHeight);
            averaged[to] = (byte) (int) (red * share + 0.5f);
            averaged[to + 1] = (byte) (int) (green * share + 0.5f);
            averaged[to + 2] = (byte) (int) (blue * share + 0.5f);
            averaged[to + channels - 1] = (byte) (int) (last * share + 0.5f);
        }
    }

    Pixmap finish() {
        Pixmap result = down.down(narrow);
        byte[] bytes = result.bytes();
        for (int i = 0; channels == 4 && i < bytes.length; i++) {
            int alpha = bytes[i | 3] & 0xff;
            bytes[i] = i % 4 == 3 || alpha == 0
                    ? bytes[i]
                    : (byte) Math.min(255, ((bytes[i] & 0xff) * 255 + alpha / 2) / alpha);
        }
        return result;
    }
}
