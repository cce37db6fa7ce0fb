package dev.partwise.preview.image.engine;

import dev.partwise.files.picture.Orientation;
import dev.partwise.files.picture.PixelSize;
import java.awt.Transparency;
import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ComponentColorModel;
import java.awt.image.DataBuffer;
import java.awt.image.DataBufferByte;
import java.awt.image.Raster;
import java.awt.image.WritableRaster;
import java.util.stream.IntStream;

/**
 * Pixels in sRGB, row by row, with no metadata. Every picture passes through this between decoding and encoding.
 *
 * @param channels 3 for red, green and blue, and 4 if alpha follows them
 */
@SuppressWarnings("ArrayRecordComponent")
public record Pixmap(int width, int height, int channels, byte[] bytes) {
    static Pixmap blank(int width, int height, int channels) {
        return new Pixmap(width, height, channels, new byte[width * height * channels]);
    }

    public Pixmap upright(Orientation orientation) {
        if (orientation.equals(Orientation.UPRIGHT)) {
            return this;
        }
        PixelSize size = orientation.upright(new PixelSize(width, height));
        Pixmap turned = blank(size.width(), size.height(), channels);
        for (int y = 0, to = 0; y < size.height(); y++) {
            for (int shown = 0; shown < size.width(); shown++, to += channels) {
                int x = orientation.mirrored() ? size.width() - 1 - shown : shown;
                int from = switch (orientation.quarterTurns()) {
                    case 0 -> y * width + x;
                    case 1 -> (height - 1 - x) * width + y;
                    case 2 -> (height - 1 - y) * width + width - 1 - x;
                    default -> x * width + width - 1 - y;
                };
                System.arraycopy(bytes, from * channels, turned.bytes, to, channels);
            }
        }
        return turned;
    }

    public boolean hasTransparency() {
        return channels == 4 && IntStream.range(0, width * height).anyMatch(pixel -> bytes[4 * pixel + 3] != -1);
    }

    /** Without alpha, as on a white page. */
    public Pixmap flattened() {
        if (channels == 3) {
            return this;
        }
        Pixmap flat = blank(width, height, 3);
        for (int from = 0, to = 0; from < bytes.length; from += 4) {
            int alpha = bytes[from + 3] & 0xff;
            for (int c = 0; c < 3; c++) {
                flat.bytes[to++] = (byte) (((bytes[from + c] & 0xff) * alpha + 127) / 255 + 255 - alpha);
            }
        }
        return flat;
    }

    /** A view of the same bytes. */
    public BufferedImage image() {
        boolean alpha = channels == 4;
        return new BufferedImage(
                new ComponentColorModel(
                        ColorSpace.getInstance(ColorSpace.CS_sRGB),
                        alpha,
                        false,
                        alpha ? Transparency.TRANSLUCENT : Transparency.OPAQUE,
                        DataBuffer.TYPE_BYTE),
                raster(),
                false,
                null);
    }

    WritableRaster raster() {
        return Raster.createInterleavedRaster(
                new DataBufferByte(bytes, bytes.length),
                width,
                height,
                width * channels,
                channels,
                IntStream.range(0, channels).toArray(),
                null);
    }
}
