package dev.partwise.preview.image.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.awt.color.CMMException;
import java.awt.color.ColorSpace;
import java.awt.color.ICC_Profile;
import java.awt.color.ProfileDataException;
import java.awt.image.ColorConvertOp;
import java.awt.image.Raster;
import java.awt.image.WritableRaster;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.InflaterInputStream;

/** ICC profiles. One that is damaged or does not fit its picture is ignored, as in browsers. */
final class ColourProfiles {
    private static final int LARGEST = 4 << 20;
    private static final int PNG_SIGNATURE = 8;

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
            WritableRaster colours = pixels.image()
                    .getRaster()
                    .createWritableChild(0, 0, pixels.width(), pixels.height(), 0, 0, new int[] {0, 1, 2});
            Raster source = stated.getNumComponents() == 1
                    ? colours.createChild(0, 0, pixels.width(), pixels.height(), 0, 0, new int[] {0})
                    : colours;
            new ColorConvertOp(new ICC_Profile[] {stated, ICC_Profile.getInstance(ColorSpace.CS_sRGB)}, null)
                    .filter(source, colours);
        } catch (IllegalArgumentException | CMMException | ProfileDataException damaged) {
            // The picture is usable without the profile.
        }
    }
}
