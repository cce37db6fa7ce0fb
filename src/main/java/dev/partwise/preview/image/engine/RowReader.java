package dev.partwise.preview.image.engine;

import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.ComponentColorModel;

/** Reads the rows of any decoded image in the layout of a {@link Pixmap}. */
final class RowReader {
    private final BufferedImage image;
    private final ColorModel model;
    private final int channels;
    private final int[] samples;

    /** Its samples are taken as they are. Java would treat a file's grey as linear light, and brighten it. */
    private final boolean plain;

    RowReader(BufferedImage image, int channels) {
        this.image = image;
        this.model = image.getColorModel();
        this.channels = channels;
        this.samples = new int[image.getWidth() * 4];
        this.plain = model instanceof ComponentColorModel
                && !model.isAlphaPremultiplied()
                && (model.getColorSpace().isCS_sRGB()
                        || model.getColorSpace().equals(ColorSpace.getInstance(ColorSpace.CS_GRAY)));
    }

    void read(int y, byte[] row) {
        int width = image.getWidth();
        if (plain && model.getNumComponents() == channels && model.getPixelSize() == 8 * channels) {
            image.getRaster().getDataElements(0, y, width, 1, row);
        } else if (plain) {
            image.getRaster().getPixels(0, y, width, 1, samples);
            int bands = model.getNumComponents();
            int shift = Math.max(0, model.getComponentSize(0) - 8);
            for (int x = 0, to = 0; x < width; x++) {
                for (int c = 0; c < channels; c++) {
                    int band = c == 3 ? bands - 1 : bands < 3 ? 0 : c;
                    row[to++] = (byte) (samples[x * bands + band] >> shift);
                }
            }
        } else {
            image.getRGB(0, y, width, 1, samples, 0, width);
            for (int x = 0, to = 0; x < width; x++) {
                for (int c = 0; c < channels; c++) {
                    row[to++] = (byte) (samples[x] >> (c == 3 ? 24 : 16 - 8 * c));
                }
            }
        }
    }
}
