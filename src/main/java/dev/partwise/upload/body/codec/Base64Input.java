package dev.partwise.upload.body.codec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.BlockInput;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.Locale;

/**
 * Decodes base64 as it streams: either alphabet, wrapped or not, padded or not, bare or as a data URL. Any other
 * character is rejected, since skipping it would store different bytes than the client meant.
 */
public final class Base64Input extends BlockInput {
    private static final int CHUNK = 16 * 1024;
    private static final int MAX_DATA_URL_PREFIX = 1024;
    /** No encoder wraps lines shorter than this, so a space at a shorter distance must have been a plus sign. */
    private static final int SHORTEST_LINE = 60;

    private static final byte[] STANDARD = new byte[256];

    static {
        for (byte b : "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/".getBytes(US_ASCII)) {
            STANDARD[b] = b;
        }
        STANDARD['-'] = '+';
        STANDARD['_'] = '/';
    }

    private final InputStream source;
    private final String what;
    private final byte[] text = new byte[CHUNK];
    private ByteBuffer decoded = ByteBuffer.allocate(0);
    private byte[] fastBuffer = {};
    private long fastPathFrom;
    private int carried;
    private long position;
    private long lineStart;
    private boolean afterStrayBlank;
    private boolean padded;
    private boolean ended;

    public Base64Input(InputStream source, String what) {
        this.source = source;
        this.what = what;
    }

    @Override
    protected int readBlock(byte[] target, int offset, int length) throws IOException {
        while (!decoded.hasRemaining()) {
            if (ended) {
                return -1;
            }
            decodeChunk();
        }
        int count = Math.min(length, decoded.remaining());
        decoded.get(target, offset, count);
        return count;
    }

    private void decodeChunk() throws IOException {
        int end = carried + source.readNBytes(text, carried, CHUNK - carried);
        ended = end < CHUNK;
        if (!ended && tryFastDecode()) {
            return;
        }
        int from = position == 0 ? dataUrlPrefix(end) : carried;
        int length = normalize(from, end);
        int whole = ended ? length : length & ~3;
        if (whole % 4 == 1) {
            throw invalid("it ends with a single leftover character, so some are missing");
        }
        decoded = Base64.getDecoder().decode(ByteBuffer.wrap(text, 0, whole));
        carried = length - whole;
        System.arraycopy(text, whole, text, 0, carried);
    }

    /**
     * The fast path for standard base64, which most clients send and the JDK decodes directly. After a failure it is
     * not tried again until the position has doubled.
     */
    private boolean tryFastDecode() {
        if (position == 0 || padded || afterStrayBlank || text[CHUNK - 1] == '=' || position < fastPathFrom) {
            return false;
        }
        try {
            fastBuffer = fastBuffer.length == 0 ? new byte[CHUNK / 4 * 3] : fastBuffer;
            decoded = ByteBuffer.wrap(fastBuffer, 0, Base64.getDecoder().decode(text, fastBuffer));
        } catch (IllegalArgumentException e) {
            fastPathFrom = 2 * position;
            return false;
        }
        position += CHUNK - carried;
        carried = 0;
        return true;
    }

    private int dataUrlPrefix(int end) {
        String start = new String(text, 0, Math.min(end, MAX_DATA_URL_PREFIX), ISO_8859_1).toLowerCase(Locale.ROOT);
        if (!start.startsWith("data:")) {
            return 0;
        }
        int marker = start.indexOf(";base64,");
        // FileReader gives a bare "data:" for an empty file.
        if (marker < 0 && !start.equals("data:")) {
            throw invalid("it is a data URL without \";base64,\"");
        }
        return marker < 0 ? end : marker + ";base64,".length();
    }

    /** Appends the digits of {@code text[from..end)} to those left from the last chunk, in the standard alphabet. */
    private int normalize(int from, int end) {
        int length = carried;
        long base = position - carried;
        for (int at = from; at < end; at++) {
            byte digit = STANDARD[text[at] & 0xff];
            if (digit == 0) {
                handleNonDigit(text[at] & 0xff, base + at);
            } else if (padded || afterStrayBlank) {
                throw invalid(
                        padded ? "it continues after its padding" : "it has a space where a plus sign may have been");
            } else {
                text[length++] = digit;
            }
        }
        position = base + end;
        return length;
    }

    private void handleNonDigit(int character, long at) {
        switch (character) {
            case '=' -> padded = true;
            case '\r', '\n' -> afterStrayBlank = false;
            case ' ', '\t' -> {
                long line = at - lineStart;
                afterStrayBlank |= line > 0 && (line < SHORTEST_LINE || line % 4 != 0);
            }
            default -> throw invalid("character " + (at + 1) + " is " + Problem.quote(Character.toString(character)));
        }
        lineStart = at + 1;
    }

    private Problem invalid(String reason) {
        return ErrorCode.INVALID_BASE64.problem(what + " is not base64: " + reason + ".");
    }
}
