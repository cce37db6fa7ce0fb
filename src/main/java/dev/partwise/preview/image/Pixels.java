package dev.partwise.preview.image;

import java.awt.AlphaComposite;
import java.awt.Dimension;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.color.CMMException;
import java.awt.color.ColorSpace;
import java.awt.color.ICC_Profile;
import java.awt.color.ProfileDataException;
import java.awt.image.BufferedImage;
import java.awt.image.ColorConvertOp;
import java.awt.image.Raster;
import java.awt.image.WritableRaster;

/** Scales decoded images, and converts their colours to sRGB. */
final class Pixels {
    private Pixels() {}

    /** Scales by repeated halving, so that every pixel contributes to the result. */
    static BufferedImage scale(BufferedImage decoded, Dimension size) {
        boolean alpha = decoded.getColorModel().hasAlpha();
        BufferedImage image = isPlainGrey(decoded) ? greyAsStored(decoded) : decoded;
        do {
            image = draw(
                    image,
                    Math.max(size.width, image.getWidth() / 2),
                    Math.max(size.height, image.getHeight() / 2),
                    alpha ? BufferedImage.TYPE_INT_ARGB : BufferedImage.TYPE_INT_RGB);
        } while (image.getWidth() > size.width || image.getHeight() > size.height);
        return image;
    }

    private static BufferedImage draw(BufferedImage source, int width, int height, int type) {
        BufferedImage target = new BufferedImage(width, height, type);
        Graphics2D pen = target.createGraphics();
        pen.setComposite(AlphaComposite.Src);
        pen.setRenderingHint(RenderingHints.KEY_INTERPOLATION, RenderingHints.VALUE_INTERPOLATION_BILINEAR);
        pen.drawImage(source, 0, 0, width, height, null);
        pen.dispose();
        return target;
    }

    private static boolean isPlainGrey(BufferedImage image) {
        return image.getColorModel().getColorSpace().equals(ColorSpace.getInstance(ColorSpace.CS_GRAY));
    }

    /** Java treats a file's grey values as linear light, and would brighten them. */
    private static BufferedImage greyAsStored(BufferedImage grey) {
        BufferedImage image = new BufferedImage(grey.getWidth(), grey.getHeight(), BufferedImage.TYPE_INT_ARGB);
        Raster samples = grey.getRaster();
        int white = (1 << grey.getColorModel().getComponentSize(0)) - 1;
        for (int y = 0; y < image.getHeight(); y++) {
            for (int x = 0; x < image.getWidth(); x++) {
                int alpha = samples.getNumBands() > 1 ? samples.getSample(x, y, 1) * 255 / white : 255;
                image.setRGB(x, y, (alpha << 24) | (samples.getSample(x, y, 0) * 255 / white * 0x010101));
            }
        }
        return image;
    }

    /** Converts the image from an ICC profile. A damaged profile is ignored, as in browsers. */
    static void convert(BufferedImage image, byte[] profile) {
        try {
            ICC_Profile stated = ICC_Profile.getInstance(profile);
            WritableRaster colours = image.getRaster()
                    .createWritableChild(0, 0, image.getWidth(), image.getHeight(), 0, 0, new int[] {0, 1, 2});
            Raster source = stated.getNumComponents() == 1
                    ? colours.createChild(0, 0, image.getWidth(), image.getHeight(), 0, 0, new int[] {0})
                    : colours;
            new ColorConvertOp(new ICC_Profile[] {stated, ICC_Profile.getInstance(ColorSpace.CS_sRGB)}, null)
                    .filter(source, colours);
        } catch (IllegalArgumentException | CMMException | ProfileDataException damaged) {
            // The image is usable without the profile.
        }
    }
}
