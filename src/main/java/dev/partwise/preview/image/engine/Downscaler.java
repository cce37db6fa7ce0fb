package dev.partwise.preview.image.engine;

import dev.partwise.files.picture.Orientation;
import dev.partwise.files.picture.PixelSize;
import dev.partwise.preview.image.job.TargetSize;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.util.Arrays;

/**
 * Scales a picture down as its rows arrive, so that every pixel counts and the whole is never held. Like libvips, it
 * averages blocks first and then applies {@link Lanczos}. The resamplers of Java's libraries need the whole picture.
 */
public final class Downscaler {
    private final int width;
    private final int height;
    private final int channels;
    private final int block;
    private final Lanczos across;
    private final Lanczos down;
    private final int[] columnSums;
    private final byte[] averaged;
    private final Pixmap narrow;
    private int rows;

    Downscaler(TargetSize.Plan plan, boolean alpha) {
        width = plan.region().width;
        height = plan.region().height;
        channels = alpha ? 4 : 3;
        block = plan.coarseFactor();
        across = new Lanczos(width / (double) block, plan.size().width());
        down = new Lanczos(height / (double) block, plan.size().height());
        columnSums = new int[width * channels];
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
        for (int i = 0; i < row.length; i++) {
            columnSums[i] += row[i] & 0xff;
        }
        if (++rows % block == 0 || rows == height) {
            average((rows - 1) % block + 1);
            across.across(averaged, channels, narrow.bytes(), (rows - 1) / block * narrow.width() * channels);
        }
    }

    private void average(int blockHeight) {
        for (int left = 0, to = 0; left < width; left += block) {
            int right = Math.min(width, left + block);
            double share = 1.0 / ((long) (right - left) * blockHeight);
            for (int c = 0; c < channels; c++) {
                long sum = 0;
                for (int x = left; x < right; x++) {
                    sum += columnSums[x * channels + c];
                }
                averaged[to++] = (byte) (int) (sum * share + 0.5);
            }
        }
        Arrays.fill(columnSums, 0);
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
