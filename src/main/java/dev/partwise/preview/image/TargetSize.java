package dev.partwise.preview.image;

import java.awt.Dimension;
import java.awt.Point;
import java.awt.Rectangle;

/**
 * The size to resize an image to. An image is never enlarged.
 *
 * @param cover whether it is cropped to the box's shape, or else fitted into it
 */
public record TargetSize(int width, int height, boolean cover) {

    TargetSize turned() {
        return new TargetSize(/* width= */ height, /* height= */ width, cover);
    }

    /** The part of an image that is shown. */
    Rectangle region(int imageWidth, int imageHeight) {
        double scale = Math.min(imageWidth / (double) width, imageHeight / (double) height);
        Dimension part = cover ? scaled(width, height, scale) : new Dimension(imageWidth, imageHeight);
        return new Rectangle(new Point((imageWidth - part.width) / 2, (imageHeight - part.height) / 2), part);
    }

    Dimension sizeOf(Rectangle region) {
        return cover && region.width >= width && region.height >= height
                ? new Dimension(width, height)
                : scaled(
                        region.width,
                        region.height,
                        Math.min(1, Math.min(width / (double) region.width, height / (double) region.height)));
    }

    private static Dimension scaled(int width, int height, double scale) {
        return new Dimension(
                (int) Math.max(1, Math.round(width * scale)), (int) Math.max(1, Math.round(height * scale)));
    }
}
