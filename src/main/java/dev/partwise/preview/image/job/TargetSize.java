package dev.partwise.preview.image.job;

import dev.partwise.files.picture.Orientation;
import dev.partwise.files.picture.PixelSize;
import java.awt.Rectangle;

/**
 * The size to resize a picture to, once it is upright. A picture is never enlarged.
 *
 * @param cover whether it is cropped to the box's shape, or else fitted into it
 */
public record TargetSize(int width, int height, boolean cover) {
    /** Decoders hold whole rows. */
    public static final int LONGEST_SIDE = 65_535;

    public static final TargetSize UNCHANGED = new TargetSize(LONGEST_SIDE, LONGEST_SIDE, false);

    private static final long MOST_PIXELS = 120_000_000;

    /** The part of a stored picture that is shown, and the size that it gets before it is turned. */
    public record Plan(Rectangle region, PixelSize size) {
        /** By how much a cheap average may shrink it, so that the proper filter has at least a factor of two left. */
        public int coarseFactor() {
            return Math.max(1, Math.min(region.width / size.width(), region.height / size.height()) / 2);
        }
    }

    /** Every decoder asks this before it reads pixels. */
    public Plan plan(PixelSize stored, Orientation orientation) {
        if (stored.pixels() > MOST_PIXELS || Math.max(stored.width(), stored.height()) > LONGEST_SIDE) {
            throw new Refusal("its " + stored.width() + " × " + stored.height() + " pixels are over the limit of "
                    + MOST_PIXELS / 1_000_000 + " million in all, or " + LONGEST_SIDE + " a side");
        }
        PixelSize box = orientation.upright(new PixelSize(width, height));
        PixelSize part = cover ? scaled(box, fit(box, stored)) : stored;
        return new Plan(
                new Rectangle(
                        (stored.width() - part.width()) / 2,
                        (stored.height() - part.height()) / 2,
                        part.width(),
                        part.height()),
                cover && part.width() >= box.width() && part.height() >= box.height()
                        ? box
                        : scaled(part, Math.min(1, fit(part, box))));
    }

    private static double fit(PixelSize inner, PixelSize outer) {
        return Math.min(outer.width() / (double) inner.width(), outer.height() / (double) inner.height());
    }

    private static PixelSize scaled(PixelSize size, double scale) {
        return new PixelSize((int) Math.max(1, Math.round(size.width() * scale)), (int)
                Math.max(1, Math.round(size.height() * scale)));
    }
}
