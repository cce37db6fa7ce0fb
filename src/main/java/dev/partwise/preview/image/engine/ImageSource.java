package dev.partwise.preview.image.engine;

import java.io.IOException;
import javax.imageio.stream.ImageInputStreamImpl;

/** An image's bytes as ImageIO's decoders need them. */
final class ImageSource extends ImageInputStreamImpl {
    /** More than the WebP decoder looks ahead. */
    private static final int PADDING = 16;

    private final byte[] bytes;
    private boolean padded;

    ImageSource(byte[] bytes) {
        this.bytes = bytes;
    }

    /**
     * The WebP decoder refuses an image of over 2,048 times its file's size, which a plain lossless one is. Our own limit on
     * pixels is checked first, and this length admits all that is within it.
     */
    @Override
    public long length() {
        return Math.max(bytes.length, 4 * JavaEngine.MOST_HELD_PIXELS / 2048 + 1);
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
        bitOffset = 0;
        if (streamPos < bytes.length) {
            return bytes[(int) streamPos++] & 0xff;
        }
        if (padded && streamPos++ >= bytes.length + PADDING) {
            throw new IOException("The image ends early");
        }
        return padded ? 0 : -1;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        bitOffset = 0;
        int count = (int) Math.max(0, Math.min(length, bytes.length - streamPos));
        System.arraycopy(bytes, (int) Math.min(streamPos, bytes.length), target, offset, count);
        streamPos += count;
        while (padded && count < length) {
            target[offset + count++] = (byte) read();
        }
        return count == 0 && length > 0 ? -1 : count;
    }
}
