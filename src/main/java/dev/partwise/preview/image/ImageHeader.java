package dev.partwise.preview.image;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.drew.lang.ByteArrayReader;
import com.drew.metadata.Metadata;
import com.drew.metadata.exif.ExifIFD0Directory;
import com.drew.metadata.exif.ExifReader;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.InflaterInputStream;
import javax.imageio.stream.ImageInputStream;
import net.coobird.thumbnailator.util.exif.Orientation;
import org.jspecify.annotations.Nullable;

/**
 * The metadata before an image's pixels. Libraries load or decompress all of it, however large it is, so
 * this walks the segments and keeps only small ones.
 */
final class ImageHeader {
    private static final int LARGEST_KEPT = 1 << 20;
    private static final int MOST_SEGMENTS = 100_000;

    private final ImageInputStream in;
    private @Nullable Orientation orientation;
    private long held;
    private byte @Nullable [] profile;

    private ImageHeader(ImageInputStream in) {
        this.in = in;
    }

    /** Leaves the stream at its start. */
    static ImageHeader read(ImageInputStream in, String type) throws IOException {
        ImageHeader header = new ImageHeader(in);
        try {
            switch (type) {
                case "image/jpeg" -> header.walkJpeg();
                case "image/png" -> header.walkChunks(8, true);
                case "image/webp" -> header.walkChunks(12, false);
                default -> {}
            }
        } catch (EOFException cut) {
            // The decoder reports a truncated file.
        }
        in.setByteOrder(ByteOrder.BIG_ENDIAN);
        in.seek(0);
        return header;
    }

    @Nullable
    Orientation orientation() {
        return orientation;
    }

    /** A PNG's ICC profile. The other formats' decoders apply theirs. */
    byte @Nullable [] profile() {
        return profile;
    }

    /** The memory that the decoder needs regardless of subsampling, on or off the heap. */
    long heldByDecoder() {
        return held;
    }

    /** A JPEG that comes in several scans is held whole, at two bytes a sample. */
    private void walkJpeg() throws IOException {
        long samples = 0;
        int components = 0;
        boolean progressive = false;
        while (true) {
            int marker = nextMarker();
            long end = in.getStreamPosition() + Math.max(2, in.readUnsignedShort());
            if (marker == 0xda) {
                held += 3 * end + (progressive || in.readUnsignedByte() < components ? 2 * samples : 0);
                return;
            } else if (marker == 0xe1) {
                exif(end - in.getStreamPosition());
            } else if ((marker & 0xf0) == 0xc0 && marker != 0xc4 && marker != 0xc8 && marker != 0xcc) {
                // Lossless ones are held whole too.
                progressive = (marker & 2) != 0;
                in.skipBytes(1);
                long pixels = (long) in.readUnsignedShort() * in.readUnsignedShort();
                components = in.readUnsignedByte();
                samples = Math.max(samples, samples(pixels, components));
            }
            held += 100;
            in.seek(end);
        }
    }

    /** Skips bytes that are not a marker, and the markers that have no length. */
    private int nextMarker() throws IOException {
        for (int before = 0, b; ; before = b) {
            b = in.readUnsignedByte();
            if (before == 0xff && b != 0xff && b > 1 && (b < 0xd0 || b > 0xd9)) {
                return b;
            }
        }
    }

    private long samples(long pixels, int components) throws IOException {
        int all = 0;
        int finest = 1;
        for (int i = 0; i < components; i++) {
            in.skipBytes(1);
            int factors = in.readUnsignedByte();
            in.skipBytes(1);
            all += (factors >> 4) * (factors & 15);
            finest = Math.max(finest, (factors >> 4) * (factors & 15));
        }
        return pixels * all / finest;
    }

    /** A PNG chunk has its length first and a checksum last. A RIFF chunk has its name first, and is padded. */
    private void walkChunks(long start, boolean png) throws IOException {
        long at = start;
        for (int i = 0; i < MOST_SEGMENTS; i++) {
            in.seek(at);
            byte[] head = bytes(8);
            String name = new String(head, png ? 4 : 0, 4, ISO_8859_1);
            long length = Integer.toUnsignedLong(ByteBuffer.wrap(head)
                    .order(png ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN)
                    .getInt(png ? 0 : 4));
            if (name.equalsIgnoreCase("exif") && length <= LARGEST_KEPT) {
                exif(length);
            } else if (png && name.equals("iCCP") && length <= LARGEST_KEPT) {
                unpackProfile(bytes((int) length));
            }
            held += png || !name.matches("ICCP|EXIF|XMP ") ? 0 : 2 * Math.min(length, in.length());
            at += 8 + length + (png ? 4 : length & 1);
        }
    }

    /** It follows a name, a zero and the compression method. */
    private void unpackProfile(byte[] chunk) {
        int start = new String(chunk, ISO_8859_1).indexOf(0) + 2;
        try (InputStream packed = new InflaterInputStream(new ByteArrayInputStream(chunk, start, chunk.length))) {
            profile = packed.readNBytes(LARGEST_KEPT);
        } catch (IOException damaged) {
            profile = null;
        }
    }

    private void exif(long length) throws IOException {
        byte[] segment = bytes((int) length);
        Metadata found = new Metadata();
        try {
            new ExifReader()
                    .extract(
                            new ByteArrayReader(segment),
                            found,
                            ExifReader.startsWithJpegExifPreamble(segment)
                                    ? ExifReader.JPEG_SEGMENT_PREAMBLE.length()
                                    : 0);
        } catch (RuntimeException damaged) {
            return;
        }
        ExifIFD0Directory main = found.getFirstDirectoryOfType(ExifIFD0Directory.class);
        Integer value = main == null ? null : main.getInteger(ExifIFD0Directory.TAG_ORIENTATION);
        orientation = orientation != null || value == null ? orientation : Orientation.typeOf(value);
    }

    private byte[] bytes(int length) throws IOException {
        byte[] bytes = new byte[length];
        in.readFully(bytes);
        return bytes;
    }
}
