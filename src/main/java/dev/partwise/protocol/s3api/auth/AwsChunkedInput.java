package dev.partwise.protocol.s3api.auth;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.io.BlockInput;
import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Exception;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/**
 * Decodes a body in the aws-chunked format. A chunk's bytes are passed on before its signature is checked, so nothing may
 * be kept until the stream has ended.
 */
public final class AwsChunkedInput extends BlockInput {
    private static final Pattern HEADER = Pattern.compile("(\\p{XDigit}{1,15})(?:;chunk-signature=(\\p{XDigit}{64}))?");
    private static final String TRAILER_SIGNATURE = "x-amz-trailer-signature";
    private static final int LONGEST_LINE = 256;
    private static final int MOST_TRAILER_LINES = 10;

    private final InputStream in;
    private final @Nullable Signer signer;
    private final MessageDigest digest = DigestUtils.getSha256Digest();
    private final Map<String, String> trailers = new TreeMap<>();
    private String signature = "";
    private long left;
    private boolean ended;

    /** The signer is null for unsigned chunks. */
    public AwsChunkedInput(InputStream in, @Nullable Signer signer) {
        this.in = in;
        this.signer = signer;
    }

    /** By their names in lower case. They are complete once the stream has ended. */
    public Map<String, String> trailers() {
        return trailers;
    }

    @Override
    protected int readBlock(byte[] target, int offset, int length) throws IOException {
        if (ended || (left == 0 && !beginChunk())) {
            return -1;
        }
        int count = in.read(target, offset, (int) Math.min(length, left));
        if (count < 0) {
            throw malformed("ends within a chunk");
        }
        if (signer != null) {
            digest.update(target, offset, count);
        }
        left -= count;
        if (left == 0) {
            checkChunk();
            if (!"".equals(line())) {
                throw malformed("has a chunk that is longer than it says");
            }
        }
        return count;
    }

    private boolean beginChunk() throws IOException {
        Matcher header = HEADER.matcher(String.valueOf(line()));
        if (!header.matches()) {
            throw malformed("lacks the size of a chunk, or its last chunk of size 0");
        }
        left = Long.parseLong(header.group(1), 16);
        signature = requireNonNullElse(header.group(2), "");
        if (left == 0) {
            checkChunk();
            readTrailers();
            ended = true;
        }
        return !ended;
    }

    private void checkChunk() {
        if (signer != null) {
            signer.checkChunk(HexFormat.of().formatHex(digest.digest()), signature);
        }
    }

    /** Clients differ in where they put empty lines. */
    private void readTrailers() throws IOException {
        int lines = 0;
        for (String line = line(); line != null; line = line()) {
            String[] halves = line.split(":", 2);
            if (++lines > MOST_TRAILER_LINES || (halves.length < 2 && !line.isEmpty())) {
                throw malformed("has something other than trailers after its last chunk");
            }
            if (halves.length == 2) {
                trailers.put(halves[0].strip().toLowerCase(Locale.ROOT), halves[1].strip());
            }
        }
        String stated = requireNonNullElse(trailers.remove(TRAILER_SIGNATURE), "");
        if (signer != null && !trailers.isEmpty()) {
            signer.checkTrailers(
                    trailers.entrySet().stream()
                            .map(one -> one.getKey() + ":" + one.getValue() + "\n")
                            .collect(Collectors.joining()),
                    stated);
        }
    }

    /** Null at the end of the body. */
    private @Nullable String line() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int c = in.read(); c != '\n'; c = in.read()) {
            if (c < 0) {
                return line.isEmpty() ? null : line.toString().strip();
            }
            if (line.append((char) c).length() > LONGEST_LINE) {
                throw malformed("has a line that is too long");
            }
        }
        return line.toString().strip();
    }

    private static S3Exception malformed(String fault) {
        return S3Error.IncompleteBody.because("The aws-chunked body " + fault + ". Nothing was stored.");
    }
}
