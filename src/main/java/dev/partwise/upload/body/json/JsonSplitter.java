package dev.partwise.upload.body.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.io.BlockInput;
import dev.partwise.platform.io.LookaheadInput;
import dev.partwise.platform.text.Percent;
import dev.partwise.upload.body.BodyBuilder;
import dev.partwise.upload.body.FileReceiver;
import dev.partwise.upload.body.codec.Base64Input;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/**
 * Extracts the file contents from JSON as it streams, because Jackson would hold each of those strings in memory. It
 * tracks only brackets, strings and colons. Jackson validates the rest.
 */
final class JsonSplitter {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long ONES = 0x0101010101010101L;

    private final LookaheadInput in;
    private final BodyBuilder builder;
    private final String marker;
    private final List<FileReceiver.Received> files = new ArrayList<>();

    /** The JSON without the file contents, one character per byte. */
    private final StringBuilder rest = new StringBuilder();
    /** The brackets that are open. */
    private final StringBuilder open = new StringBuilder();

    private int stringStart = -1;
    private String topLevelName = "";

    /** @param marker the name of the member that replaces a file; its value is the file's index */
    JsonSplitter(LookaheadInput in, BodyBuilder builder, String marker) {
        this.in = in;
        this.builder = builder;
        this.marker = marker;
    }

    List<FileReceiver.Received> files() {
        return files;
    }

    /** Reads all of the JSON and returns it without the file contents. */
    byte[] split() throws IOException {
        for (int b = in.next(); b >= 0; b = in.next()) {
            if (b == ':' && stringStart >= 0 && extractFile()) {
                stringStart = -1;
                continue;
            }
            if (!isBlank(b)) {
                stringStart = b == '"' ? rest.length() : -1;
            }
            keep(b);
            switch (b) {
                case '"' -> keepString();
                case '{', '[' ->
                    builder.bodyLimits.checkJsonDepth(open.append((char) b).length());
                case '}', ']' -> open.setLength(Math.max(0, open.length() - 1));
                default -> {}
            }
        }
        byte[] left = rest.toString().getBytes(ISO_8859_1);
        rest.setLength(0);
        rest.trimToSize();
        return left;
    }

    private void keep(int b) {
        builder.bodyLimits.addText(1);
        rest.append((char) b);
    }

    private void keepString() throws IOException {
        boolean escaped = false;
        for (int b = in.next(); b >= 0; b = in.next()) {
            keep(b);
            if (b == '"' && !escaped) {
                return;
            }
            escaped = b == '\\' && !escaped;
        }
    }

    /** Called at the colon after a member's name. If the member is a file, receives it and inserts the marker. */
    private boolean extractFile() throws IOException {
        if (open.length() > 3) {
            return false;
        }
        String nesting = open.toString();
        String name = memberName();
        if (nesting.equals("{")) {
            topLevelName = name;
        }
        if (!name.equals("base64_file")
                || !(nesting.equals("{")
                        || nesting.equals("[{")
                        || (nesting.equals("{[{") && topLevelName.equals("files")))) {
            return false;
        }
        while (isBlank(in.peek(0))) {
            builder.bodyLimits.addText(1);
            in.start++;
        }
        rest.setLength(stringStart);
        rest.append('"').append(marker).append("\":");
        String what = "base64_file " + (files.size() + 1);
        if (in.peek(0) == '"') {
            in.start++;
            builder.bodyLimits.addPart();
            rest.append(files.size()).append(' ');
            files.add(builder.receiver.receive(new Base64Input(new StringValue(), what), null));
        } else if (in.peek(0) >= 0 && in.peek(0) != 'n') {
            throw ErrorCode.INVALID_BASE64.problem(
                    what + " is not a string. Send the file's bytes as a base64 string.");
        }
        return true;
    }

    /** Decodes the name just enough to compare it with names of letters and underscores. */
    private String memberName() {
        String name = rest.substring(stringStart + 1, rest.lastIndexOf("\""));
        if (name.indexOf('\\') < 0) {
            return name;
        }
        return name.indexOf('%') >= 0 ? "" : Percent.decode(name.replace("\\u00", "%"));
    }

    /** Whether none of eight bytes is a quote or a backslash. Subtracting 1 newly sets the top bit only of a 0. */
    private static boolean isPlain(long word) {
        long quotes = word ^ (ONES * '"');
        long backslashes = word ^ (ONES * '\\');
        return ((((quotes - ONES) & ~quotes) | ((backslashes - ONES) & ~backslashes)) & (ONES << 7)) == 0;
    }

    private static boolean isBlank(int b) {
        return b == ' ' || b == '\t' || b == '\r' || b == '\n';
    }

    /** Unescapes a string's content. Raw line breaks are accepted, since a shell's $(base64 FILE) produces them. */
    private final class StringValue extends BlockInput {
        private boolean ended;

        @Override
        protected int readBlock(byte[] target, int offset, int length) throws IOException {
            if (ended) {
                return -1;
            }
            int first = next();
            ended = first == '"';
            if (ended) {
                return -1;
            }
            target[offset] = (byte) (first == '\\' ? unescape() : first);
            byte[] bytes = in.bytes;
            int stop = Math.min(in.end, in.start + length - 1);
            int at = in.start;
            while (at + Long.BYTES <= stop && isPlain((long) WORDS.get(bytes, at))) {
                at += Long.BYTES;
            }
            while (at < stop && bytes[at] != '"' && bytes[at] != '\\') {
                at++;
            }
            return 1 + in.take(target, offset + 1, at - in.start);
        }

        private int unescape() throws IOException {
            int letter = next();
            int simple = "\"\\/bfnrt".indexOf(letter);
            if (simple >= 0) {
                return "\"\\/\b\f\n\r\t".charAt(simple);
            }
            int high = letter == 'u' ? Percent.hexPair(next(), next()) : -1;
            int low = high < 0 ? -1 : Percent.hexPair(next(), next());
            if (low < 0) {
                throw ErrorCode.MALFORMED_BODY.problem(
                        "The JSON has a broken escape in base64_file " + (files.size() + 1) + ".");
            }
            return high == 0 ? low : '?';
        }

        private int next() throws IOException {
            int b = in.next();
            if (b < 0) {
                throw JsonDecoder.truncated();
            }
            return b;
        }
    }
}
