package dev.partwise.upload.body.form;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.partwise.files.mediatype.ContentTypes;
import dev.partwise.platform.io.BlockInput;
import dev.partwise.platform.io.LookaheadInput;
import dev.partwise.platform.text.Charsets;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.platform.text.Percent;
import dev.partwise.upload.body.BodyBuilder;
import dev.partwise.upload.body.BodyFile;
import dev.partwise.upload.body.Checksums;
import dev.partwise.upload.body.ContentTypeMismatch;
import dev.partwise.upload.body.FileReceiver;
import dev.partwise.upload.body.HeaderValue;
import dev.partwise.upload.body.codec.Base64Input;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a urlencoded body, or an HTML form sent as text/plain. Values of {@code base64_file} are streamed. */
public final class FormDecoder {
    private static final Pattern PLAIN_TEXT_FORM =
            Pattern.compile("(?!base64_file=)[^=&\\r\\n]++=(?:(?!&base64_file=)[^\\r\\n])*+\\r\\n");

    private final LookaheadInput in;
    private final BodyBuilder builder;
    private final @Nullable Charset declared;
    private final List<FileReceiver.Received> files = new ArrayList<>();

    public FormDecoder(LookaheadInput in, BodyBuilder builder, HeaderValue type) {
        this.in = in;
        this.builder = builder;
        this.declared = Charsets.declared(type.parameter("charset"), "Content-Type");
    }

    public void decode(boolean plainText) throws IOException {
        String start = in.preview(ContentTypes.HEAD);
        ContentTypeMismatch.refuse(start);
        if (plainText && PLAIN_TEXT_FORM.matcher(start).lookingAt()) {
            readLines();
        } else {
            readPairs();
            nameFiles();
        }
    }

    private void readPairs() throws IOException {
        while (in.need(1)) {
            byte[] name = readText(true);
            boolean hasValue = in.peek(0) == '=';
            if (hasValue || name.length > 0) {
                builder.bodyLimits.addPart();
                in.start += hasValue ? 1 : 0;
                if (hasValue && new String(name, ISO_8859_1).equals("base64_file")) {
                    files.add(builder.receiver.receive(
                            new Base64Input(new FileValue(), "base64_file " + (files.size() + 1)), null));
                } else {
                    addField(name, readText(false));
                }
            }
            builder.bodyLimits.addText(in.next() < 0 ? 0 : 1);
        }
    }

    private byte[] readText(boolean isName) throws IOException {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        for (int b = in.peek(0); b >= 0 && b != '&' && !(isName && b == '='); b = in.peek(0)) {
            if (Charsets.isBinaryByte(b)) {
                throw ContentTypeMismatch.binary();
            }
            int decoded = nextDecoded();
            text.write(b == '+' ? ' ' : decoded);
            builder.bodyLimits.addText(1);
        }
        return text.toByteArray();
    }

    private int nextDecoded() throws IOException {
        int b = in.next();
        int escaped = b == '%' ? Percent.hexPair(in.peek(0), in.peek(1)) : -1;
        in.start += escaped < 0 ? 0 : 2;
        return escaped < 0 ? b : escaped;
    }

    /** Reads one unescaped name=value per line. A line without a name continues the previous value. */
    private void readLines() throws IOException {
        String text = new String(builder.bodyLimits.readText(in), ISO_8859_1);
        int end = text.endsWith("\r\n") ? text.length() - 2 : text.length();
        Matcher next = Pattern.compile("\\r\\n(?=[^=\\r\\n]++=)").matcher(text);
        for (int start = 0; start < end; ) {
            int stop = next.find() ? next.start() : end;
            int equals = text.indexOf('=', start);
            builder.bodyLimits.addPart();
            addField(
                    text.substring(start, equals).getBytes(ISO_8859_1),
                    text.substring(equals + 1, stop).getBytes(ISO_8859_1));
            start = stop + 2;
        }
    }

    private void addField(byte[] name, byte[] value) {
        builder.addField(charset -> decode(name, charset), charset -> decode(value, charset));
    }

    private String decode(byte[] text, @Nullable Charset formCharset) {
        return Charsets.decode(text, declared == null ? formCharset : declared, null, "A field of the form");
    }

    private void nameFiles() {
        if (files.isEmpty()) {
            return;
        }
        List<String> names = builder.values("filename");
        List<String> checksums = builder.values("sha256");
        builder.remove("filename");
        for (int i = 0; i < files.size(); i++) {
            BodyFile file = files.get(i).named(null, FilePaths.firstOf(i < names.size() ? names.get(i) : null));
            Checksums.verifySha256(i < checksums.size() ? checksums.get(i) : null, file);
            builder.addFile(charset -> file);
        }
    }

    /** Percent-decodes a base64 value. A plus sign is kept: clients forget to escape it, and base64 has no spaces. */
    private final class FileValue extends BlockInput {
        @Override
        protected int readBlock(byte[] target, int offset, int length) throws IOException {
            int count = 0;
            while (count < length && in.peek(0) >= 0 && in.peek(0) != '&') {
                target[offset + count++] = (byte) nextDecoded();
            }
            return count == 0 ? -1 : count;
        }
    }
}
