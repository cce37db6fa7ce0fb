package dev.partwise.upload.body.codec;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.BlockInput;
import dev.partwise.platform.io.LookaheadInput;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.jspecify.annotations.Nullable;

/** Decodes Content-Encoding. Closing it frees the decoder and leaves the source open. */
public final class ContentCodings extends BlockInput {
    private static final Set<String> KNOWN = Set.of("gzip", "x-gzip", "deflate");

    private final String coding;
    private @Nullable Inflater inflater;
    private InputStream in;
    private boolean opened;

    /** @param source must report its own failures as Problems, so that every IOException comes from the decoder */
    public ContentCodings(InputStream source, String coding) {
        this.in = source;
        this.coding = coding;
    }

    /** Returns the coding, or "" for none. Only one is allowed, since each layer can expand the data 1,000 times. */
    public static String parse(@Nullable String header) {
        if (header == null) {
            return "";
        }
        List<String> codings = Arrays.stream(header.toLowerCase(Locale.ROOT).split(","))
                .map(String::strip)
                .filter(coding -> !coding.isEmpty() && !coding.equals("identity"))
                .toList();
        if (!KNOWN.containsAll(codings) || codings.size() > 1) {
            throw ErrorCode.UNSUPPORTED_ENCODING
                    .problem("Content-Encoding " + Problem.quote(header)
                            + (codings.size() > 1 ? " has more than one coding." : " is not supported.")
                            + " Use gzip, deflate or none.")
                    .withHeader("Accept-Encoding", "gzip, deflate");
        }
        return codings.isEmpty() ? "" : codings.get(0);
    }

    @Override
    protected int readBlock(byte[] target, int offset, int length) {
        try {
            if (!opened && !coding.isEmpty()) {
                opened = true;
                in = decoder(new LookaheadInput(in));
            }
            return in.read(target, offset, length);
        } catch (EOFException e) {
            throw ErrorCode.TRUNCATED_BODY.problem("The compressed body ends early. Send the whole request again.");
        } catch (IOException e) {
            throw damaged(String.valueOf(e.getMessage()));
        }
    }

    private InputStream decoder(LookaheadInput source) throws IOException {
        if (source.peek(0) < 0) {
            return source;
        }
        if (!coding.equals("deflate")) {
            return GzipCompressorInputStream.builder()
                    .setInputStream(source)
                    .setDecompressConcatenated(true)
                    .get();
        }
        // "deflate" means the zlib format, but .NET and PHP send raw deflate.
        boolean zlib = (source.peek(0) & 0x0f) == 8 && ((source.peek(0) << 8) | source.peek(1)) % 31 == 0;
        Inflater inflater = new Inflater(!zlib);
        this.inflater = inflater;
        InflaterInputStream inflated = new InflaterInputStream(source, inflater, LookaheadInput.SIZE);
        return new BlockInput() {
            @Override
            protected int readBlock(byte[] target, int offset, int length) throws IOException {
                int count = inflated.read(target, offset, length);
                if (count < 0 && (!inflater.finished() || inflater.getRemaining() > 0 || source.peek(0) >= 0)) {
                    throw damaged("other bytes follow the compressed ones");
                }
                return count;
            }
        };
    }

    private Problem damaged(String reason) {
        return ErrorCode.MALFORMED_BODY.problem(
                "The body is not valid " + coding + " (" + reason + "). Compress it, or remove Content-Encoding.");
    }

    @Override
    public void close() throws IOException {
        if (inflater != null) {
            inflater.end();
        }
        in.close();
    }
}
