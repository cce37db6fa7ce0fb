package dev.partwise.files.picture;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A picture's size and orientation. They are read while the picture is uploaded, so this never goes back and keeps
 * nothing large, which the metadata libraries do.
 */
public final class PictureHeader {
    public static final Set<String> TYPES = Set.of(
            "image/jpeg",
            "image/png",
            "image/gif",
            "image/webp",
            "image/tiff",
            "image/heic",
            "image/heif",
            "image/avif");

    private static final String EXIF_PREAMBLE = "Exif\0\0";
    private static final int WIDTH_TAG = 256;
    private static final int HEIGHT_TAG = 257;
    private static final int ORIENTATION_TAG = 274;

    private final HeaderInput in;
    private @Nullable PixelSize stored;
    private @Nullable Orientation orientation;

    private PictureHeader(InputStream content) {
        this.in = new HeaderInput(new BufferedInputStream(content));
    }

    /** Reads as far as it must, and a little more. It reads nothing for a type that is not among {@link #TYPES}. */
    public static PictureHeader read(String type, InputStream content) throws IOException {
        PictureHeader header = new PictureHeader(content);
        try {
            switch (type) {
                case "image/jpeg" -> header.jpeg();
                case "image/png" -> header.png();
                case "image/gif" -> header.gif();
                case "image/webp" -> header.webp();
                case "image/tiff" -> header.tiff();
                case "image/heic", "image/heif", "image/avif" -> header.stored = HeifBoxes.size(header.in);
                default -> {}
            }
        } catch (BufferUnderflowException | IndexOutOfBoundsException damaged) {
            // What was found before the damage holds.
        }
        return header;
    }

    /** The size as a browser shows the picture, or null if the header has none. */
    public @Nullable PixelSize upright() {
        return stored == null || stored.width() <= 0 || stored.height() <= 0
                ? null
                : orientation().upright(stored);
    }

    /** What is left to do after decoding. A HEIF's decoder turns the picture itself. */
    public Orientation orientation() {
        return orientation == null ? Orientation.UPRIGHT : orientation;
    }

    private void jpeg() throws IOException {
        for (int marker = nextMarker(); marker != 0xda; marker = nextMarker()) {
            int length = Math.max(0, in.next(2).getChar() - 2);
            if (marker == 0xe1 && orientation == null) {
                ByteBuffer segment = in.next(length);
                if (hasPreamble(segment)) {
                    exif(segment);
                }
            } else if ((marker & 0xf0) == 0xc0 && marker != 0xc4 && marker != 0xc8 && marker != 0xcc) {
                ByteBuffer frame = in.next(length);
                stored = new PixelSize(frame.getChar(3), frame.getChar(1));
            } else {
                in.skip(length);
            }
        }
    }

    /** Skips bytes that are not a marker, and the markers that have no length. */
    private int nextMarker() throws IOException {
        for (int before = 0, b; ; before = b) {
            b = in.nextByte();
            if (before == 0xff && b != 0xff && b > 1 && (b < 0xd0 || b > 0xd9)) {
                return b;
            }
        }
    }

    private void png() throws IOException {
        ByteBuffer start = in.next(33);
        stored = new PixelSize(start.getInt(16), start.getInt(20));
        for (ByteBuffer chunk = in.next(8); !name(chunk, 4).equals("IDAT"); chunk = in.next(8)) {
            if (name(chunk, 4).equals("eXIf")) {
                exif(in.next(chunk.getInt(0)));
                return;
            }
            in.skip(Integer.toUnsignedLong(chunk.getInt(0)) + 4);
        }
    }

    private void gif() throws IOException {
        ByteBuffer screen = in.next(10).order(LITTLE_ENDIAN);
        stored = new PixelSize(screen.getChar(6), screen.getChar(8));
    }

    /** See RFC 9649. */
    private void webp() throws IOException {
        ByteBuffer start = in.next(25).order(LITTLE_ENDIAN);
        if (name(start, 12).equals("VP8L")) {
            stored = new PixelSize((start.getInt(21) & 0x3fff) + 1, (start.getInt(21) >> 14 & 0x3fff) + 1);
            return;
        }
        start = ByteBuffer.allocate(30).put(start).put(in.next(5)).order(LITTLE_ENDIAN);
        if (!name(start, 12).equals("VP8X")) {
            stored = new PixelSize(start.getChar(26) & 0x3fff, start.getChar(28) & 0x3fff);
            return;
        }
        stored = new PixelSize((start.getInt(23) >>> 8) + 1, (start.getInt(26) >>> 8) + 1);
        boolean hasExif = (start.get(20) & 8) != 0;
        while (hasExif) {
            ByteBuffer chunk = in.next(8).order(LITTLE_ENDIAN);
            long length = Integer.toUnsignedLong(chunk.getInt(4));
            if (name(chunk, 0).equals("EXIF")) {
                exif(in.next(length));
                return;
            }
            in.skip(length + (length & 1));
        }
    }

    private void tiff() throws IOException {
        Map<Integer, Integer> tags = firstDirectory(in);
        stored = new PixelSize(tags.getOrDefault(WIDTH_TAG, 0), tags.getOrDefault(HEIGHT_TAG, 0));
        orientation = Orientation.ofExif(tags.getOrDefault(ORIENTATION_TAG, 0));
    }

    private void exif(ByteBuffer data) throws IOException {
        int start = hasPreamble(data) ? EXIF_PREAMBLE.length() : 0;
        try {
            HeaderInput tiff =
                    new HeaderInput(new ByteArrayInputStream(data.array(), data.arrayOffset() + start, data.limit()));
            orientation = Orientation.ofExif(firstDirectory(tiff).getOrDefault(ORIENTATION_TAG, 0));
        } catch (BufferUnderflowException damaged) {
            // The picture is shown as it is stored.
        }
    }

    private static boolean hasPreamble(ByteBuffer data) {
        return data.limit() >= EXIF_PREAMBLE.length() && name(data, 0).equals("Exif");
    }

    /** The tags up to the orientation, each read as one number. */
    private static Map<Integer, Integer> firstDirectory(HeaderInput tiff) throws IOException {
        ByteBuffer start = tiff.next(8);
        ByteOrder order = start.get(0) == 'I' ? LITTLE_ENDIAN : BIG_ENDIAN;
        HeaderInput.require(start.order(order).getShort(2) == 42);
        tiff.skip(start.getInt(4) - tiff.position());
        Map<Integer, Integer> tags = new HashMap<>();
        for (int left = tiff.next(2).order(order).getChar(); left > 0; left--) {
            ByteBuffer entry = tiff.next(12).order(order);
            boolean isShort = entry.getShort(2) == 3;
            if (entry.getChar(0) <= ORIENTATION_TAG) {
                tags.putIfAbsent((int) entry.getChar(0), isShort ? entry.getChar(8) : entry.getInt(8));
            }
        }
        return tags;
    }

    static String name(ByteBuffer bytes, int at) {
        byte[] name = new byte[4];
        bytes.get(at, name);
        return new String(name, ISO_8859_1);
    }
}
