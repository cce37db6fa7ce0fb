package dev.partwise.preview.image.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.awt.color.CMMException;
import java.awt.color.ColorSpace;
import java.awt.color.ICC_Profile;
import java.awt.color.ProfileDataException;
import java.awt.image.ColorConvertOp;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.InflaterInputStream;

/** ICC profiles. One that is damaged or does not fit its picture is ignored, as in browsers. */
final class ColourProfiles {
    private static final int LARGEST = 4 << 20;
    private static final int PNG_SIGNATURE = 8;
    private static final int ROWS = 256;

    private ColourProfiles() {}

    /** Such as RGB, GRAY or CMYK. */
    static String space(byte[] profile) {
        return profile.length < 20 ? "" : new String(profile, 16, 4, ISO_8859_1).strip();
    }

    static boolean fits(byte[] profile, boolean grey) {
        return space(profile).equals(grey ? "GRAY" : "RGB");
    }

    /** Empty if it has none. The JDK's reader would decompress a profile of any size. */
    static byte[] ofPng(byte[] png) {
        ByteBuffer chunks = ByteBuffer.wrap(png);
        for (long next = PNG_SIGNATURE; next + 8 < png.length; ) {
            int at = (int) next;
            if (new String(png, at + 4, 4, ISO_8859_1).equals("iCCP")) {
                // It follows a name, a zero and the compression method.
                int start =
                        at + 8 + new String(png, at + 8, Math.min(80, png.length - at - 8), ISO_8859_1).indexOf(0) + 2;
                try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(png, start, png.length))) {
                    return in.readNBytes(LARGEST);
                } catch (IOException damaged) {
                    break;
                }
            }
            next += 12 + Integer.toUnsignedLong(chunks.getInt(at));
        }
        return new byte[0];
    }

    /** Converts the pixels to sRGB in place. */
    static void convert(Pixmap pixels, byte[] profile) {
        try {
            ICC_Profile stated = ICC_Profile.getInstance(profile);
            // The converter takes no notice of a raster's stride, so it gets rows that have nothing else in them.
            int inputs = stated.getNumComponents();
            Pixmap source = Pixmap.blank(pixels.width(), ROWS, inputs);
            Pixmap result = Pixmap.blank(pixels.width(), ROWS, 3);
            ColorConvertOp toSrgb =
                    new ColorConvertOp(new ICC_Profile[] {stated, ICC_Profile.getInstance(ColorSpace.CS_sRGB)}, null);
            for (int top = 0; top < pixels.height(); top += ROWS) {
                int first = top * pixels.width();
                int count = Math.min(ROWS, pixels.height() - top) * pixels.width();
                for (int i = 0; i < count; i++) {
                    System.arraycopy(
                            pixels.bytes(), (first + i) * pixels.channels(), source.bytes(), i * inputs, inputs);
                }
                toSrgb.filter(source.raster(), result.raster());
                for (int i = 0; i < count; i++) {
                    System.arraycopy(result.bytes(), i * 3, pixels.bytes(), (first + i) * pixels.channels(), 3);
                }
            }
        } catch (IllegalArgumentException | CMMException | ProfileDataException damaged) {
            // The picture is usable without the profile.
        }
    }
}
