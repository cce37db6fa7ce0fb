package dev.partwise.preview.image.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** What the decoders need done to a JPEG's bytes. */
public final class JpegSegments {
    private static final int SCAN = 0xda;
    private static final int TABLES = 0xc4;
    private static final int PROFILE = 0xe2;
    private static final byte COMMENT = (byte) 0xfe;
    private static final String PROFILE_NAME = "ICC_PROFILE\0";

    private JpegSegments() {}

    /**
     * Ends the file after its last scan. Some cameras and chat programs leave out the end marker and append data of their
     * own, which browsers never get to.
     */
    public static byte[] withoutTrailer(byte[] jpeg) {
        int end = -1;
        for (int at = nextMarker(jpeg, 2); at >= 0; ) {
            int marker = jpeg[at + 1] & 0xff;
            int length = length(jpeg, at);
            boolean isScan = marker == SCAN && at + 4 < jpeg.length && length == 6 + 2 * jpeg[at + 4];
            int next = nextMarker(jpeg, at + 2 + length);
            // Between two scans come only tables, each directly before the next segment.
            if (end >= 0 && !isScan && (marker != TABLES || next != at + 2 + length)) {
                break;
            }
            end = isScan ? next : end;
            at = next;
        }
        if (end < 0) {
            return jpeg;
        }
        byte[] ended = Arrays.copyOf(jpeg, end + 2);
        ended[end + 1] = (byte) 0xd9;
        return ended;
    }

    /**
     * Returns the ICC profile, and hides it from the decoder, which would convert every pixel before the picture is
     * scaled. A CMYK profile stays, since decoding needs it.
     */
    static byte[] takeProfile(byte[] jpeg) {
        ByteArrayOutputStream profile = new ByteArrayOutputStream();
        List<Integer> parts = new ArrayList<>();
        int head = 4 + PROFILE_NAME.length() + 2;
        for (int at = nextMarker(jpeg, 2);
                at >= 0 && (jpeg[at + 1] & 0xff) != SCAN;
                at = nextMarker(jpeg, at + 2 + length(jpeg, at))) {
            int end = Math.min(jpeg.length, at + 2 + length(jpeg, at));
            if ((jpeg[at + 1] & 0xff) == PROFILE
                    && end >= at + head
                    && new String(jpeg, at + 4, PROFILE_NAME.length(), ISO_8859_1).equals(PROFILE_NAME)) {
                profile.write(jpeg, at + head, end - at - head);
                parts.add(at);
            }
        }
        if (ColourProfiles.space(profile.toByteArray()).equals("CMYK")) {
            return new byte[0];
        }
        parts.forEach(at -> jpeg[at + 1] = COMMENT);
        return profile.toByteArray();
    }

    private static int length(byte[] jpeg, int at) {
        return (jpeg[at + 2] & 0xff) << 8 | (jpeg[at + 3] & 0xff);
    }

    /** Passes over a scan's data and its restart markers. Returns -1 at the end. */
    private static int nextMarker(byte[] jpeg, int from) {
        for (int at = from; at + 3 < jpeg.length; at++) {
            int next = jpeg[at + 1] & 0xff;
            if (jpeg[at] == -1 && next != 0 && next != 0xff && (next < 0xd0 || next > 0xd7)) {
                return at;
            }
        }
        return -1;
    }
}
