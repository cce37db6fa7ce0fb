package dev.partwise.files.mediatype;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.tika.mime.MediaType;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Detects camera and phone formats that Tika does not know or gets wrong. */
final class CameraFormats {
    private static final int PACKET = 188;
    private static final int FEWEST_PACKETS = 3;
    /** The first bytes of two GUIDs: of a Windows Media file, and of a video stream in it. */
    private static final String ASF = "0&\u00b2u\u008ef\u00cf\u0011";

    private static final String ASF_VIDEO = "\u00c0\u00ef\u0019\u00bcM[\u00cf\u0011";

    /** Types by the major brand of an ISO media file. Tika reports every unknown brand as QuickTime. */
    private static final Map<String, String> BRANDS = Map.of(
            "hei[cxms]", "image/heic",
            "hev[cxms]", "image/heic-sequence",
            "mif2", "image/heif",
            "avis", "image/avif",
            "XAVC|MSNV|CAEP|FACE|NIKO|niko|pana", "video/mp4",
            "3g[pegrs].", "video/3gpp");

    private static final Map<String, String> STARTS = Map.ofEntries(
            Map.entry("IIRO", "image/x-raw-olympus"),
            Map.entry("IIRS", "image/x-raw-olympus"),
            Map.entry("MMOR", "image/x-raw-olympus"),
            Map.entry("IIU\0", "image/x-raw-panasonic"),
            Map.entry("FUJIFILMCCD-RAW", "image/x-raw-fuji"),
            Map.entry("FOVb", "image/x-raw-sigma"),
            Map.entry("\u001f\u0007\0?", "video/x-dv"),
            Map.entry("\u001f\u0007\0¿", "video/x-dv"),
            Map.entry("\0MRM", "image/x-raw-minolta"));

    private CameraFormats() {}

    /** Call it only for binary content. */
    static @Nullable MediaType of(byte[] head, int length) {
        // Camcorders put a four-byte timestamp before each packet.
        if (isTransportStream(head, length, 0) || isTransportStream(head, length, 4)) {
            return MediaType.video("mp2t");
        }
        String start = new String(head, 0, Math.min(length, 16), ISO_8859_1);
        if (start.startsWith(ASF) && new String(head, 0, length, ISO_8859_1).contains(ASF_VIDEO)) {
            return MediaType.video("x-ms-wmv");
        }
        return start.startsWith("ftyp", 4) && length >= 12
                ? find(BRANDS, start.substring(8, 12)::matches)
                : find(STARTS, start::startsWith);
    }

    /** Phones record audio with the brands of video, so only the file name shows that it is audio. */
    static boolean isVoiceMemo(@Nullable MediaType content, String path) {
        return StringUtils.endsWithIgnoreCase(path, ".m4a")
                && String.valueOf(content).matches("video/(mp4|quicktime|3gpp)");
    }

    private static @Nullable MediaType find(Map<String, String> types, Predicate<String> fits) {
        for (Map.Entry<String, String> type : types.entrySet()) {
            if (fits.test(type.getKey())) {
                return MediaType.parse(type.getValue());
            }
        }
        return null;
    }

    private static boolean isTransportStream(byte[] head, int length, int prefix) {
        return length >= FEWEST_PACKETS * (PACKET + prefix)
                && head[prefix] == 0x47
                && IntStream.iterate(prefix, at -> at < length, at -> at + PACKET + prefix)
                        .allMatch(at -> head[at] == 0x47);
    }
}
