package dev.partwise.upload.body.codec;

import dev.partwise.platform.io.BlockInput;
import dev.partwise.platform.io.LookaheadInput;
import dev.partwise.platform.text.Percent;
import java.io.IOException;
import java.io.InputStream;

/** Decodes quoted-printable (RFC 2045, 6.7) as it streams. An equals sign that starts no escape is kept. */
public final class QuotedPrintableInput extends BlockInput {
    private static final int MAX_PADDING = 998;

    private final LookaheadInput in;
    /** How many of the next bytes are spaces or tabs that are known not to be padding. */
    private int keptBlanks;

    public QuotedPrintableInput(InputStream source) {
        this.in = new LookaheadInput(source);
    }

    @Override
    protected int readBlock(byte[] target, int offset, int length) throws IOException {
        int count = 0;
        while (count < length) {
            int b = next();
            if (b < 0) {
                break;
            }
            target[offset + count++] = (byte) b;
        }
        return count == 0 ? -1 : count;
    }

    private int next() throws IOException {
        while (true) {
            if (keptBlanks == 0) {
                int blanks = skipBlanks(0);
                if (blanks > 0 && lineEnd(blanks) >= 0) {
                    in.start += blanks;
                } else {
                    keptBlanks = blanks;
                }
            }
            int b = in.next();
            keptBlanks = Math.max(0, keptBlanks - 1);
            if (b != '=') {
                return b;
            }
            int escaped = Percent.hexPair(in.peek(0), in.peek(1));
            if (escaped >= 0) {
                in.start += 2;
                return escaped;
            }
            int softBreakEnd = lineEnd(skipBlanks(0));
            if (softBreakEnd < 0) {
                return b;
            }
            in.start += softBreakEnd;
        }
    }

    private int skipBlanks(int from) throws IOException {
        int at = from;
        while (at < MAX_PADDING && (in.peek(at) == ' ' || in.peek(at) == '\t')) {
            at++;
        }
        return at;
    }

    /** Returns the offset after the line break that starts {@code at} bytes ahead, or -1 if there is none. */
    private int lineEnd(int at) throws IOException {
        return switch (in.peek(at)) {
            case -1 -> at;
            case '\n' -> at + 1;
            case '\r' -> in.peek(at + 1) == '\n' ? at + 2 : -1;
            default -> -1;
        };
    }
}
