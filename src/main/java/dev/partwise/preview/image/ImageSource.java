package dev.partwise.preview.image;

import java.io.IOException;
import java.nio.file.Path;
import javax.imageio.stream.FileImageInputStream;

/** An image's file as the decoders need it. */
final class ImageSource extends FileImageInputStream {
    /** More than the WebP decoder looks ahead. */
    private static final int PADDING = 16;

    private boolean padded;

    ImageSource(Path file) throws IOException {
        super(file.toFile());
    }

    /**
     * The WebP decoder refuses an image of over 2,048 times its file's size, which a plain lossless one is. Our own limit on
     * pixels is checked first, and this length admits all that is within it.
     */
    @Override
    public long length() {
        return Math.max(super.length(), 4 * Resizer.MOST_WEBP_PIXELS / 2048 + 1);
    }

    /**
     * For the WebP decoder. At the file's end it would try again for each symbol, and decode what is missing as zeros,
     * which can take many seconds. From now on a few zeros follow the file, and then an error that it does not swallow.
     */
    void pad() {
        padded = true;
    }

    @Override
    public int read() throws IOException {
        int next = super.read();
        if (next >= 0 || !padded) {
            return next;
        }
        if (getStreamPosition() >= super.length() + PADDING) {
            throw new IOException("The image ends early");
        }
        seek(getStreamPosition() + 1);
        return 0;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        int count = super.read(target, offset, length);
        if (!padded) {
            return count;
        }
        for (int at = Math.max(0, count); at < length; at++) {
            target[offset + at] = (byte) read();
        }
        return length;
    }
}
