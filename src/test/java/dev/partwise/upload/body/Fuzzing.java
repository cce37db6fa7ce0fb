package dev.partwise.upload.body;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.BlockInput;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.body.codec.Base64Input;
import dev.partwise.upload.body.codec.QuotedPrintableInput;
import dev.partwise.upload.body.reader.BodyReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import org.springframework.util.unit.DataSize;

/**
 * Jazzer's targets; bench/fuzz runs them. A parser may refuse its input with a problem and in no other way, and its
 * result may not depend on how the input is cut into reads.
 */
public final class Fuzzing {
    private static final DataSize SMALL = DataSize.ofKilobytes(256);
    private static final Limits LIMITS = new Limits(
            SMALL, SMALL, 50, SMALL, DataSize.ofKilobytes(2), 20, Duration.ofSeconds(1), SMALL, null, 1, SMALL);

    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        check(System.getProperty("parser"), input);
    }

    public static void check(String parser, byte[] input) throws IOException {
        String whole = outcome(parser, input, new ByteArrayInputStream(input));
        String pieces = outcome(parser, input, inPieces(input, input.length));
        if (!whole.equals(pieces)) {
            throw new AssertionError(whole + " is not " + pieces);
        }
    }

    private static String outcome(String parser, byte[] input, InputStream in) throws IOException {
        String text = new String(input, ISO_8859_1);
        try {
            return switch (parser) {
                case "multipart" -> read(Map.of("Content-Type", "multipart/form-data; boundary=b"), in);
                case "json" -> read(Map.of("Content-Type", "application/json"), in);
                case "form" -> read(Map.of("Content-Type", "text/plain"), in);
                case "headers" ->
                    read(
                            Map.of(
                                    "Content-Type",
                                    "a/b",
                                    text.startsWith("s") ? "Content-Digest" : "Content-Disposition",
                                    text),
                            in);
                case "encodings" ->
                    Arrays.toString((text.startsWith("=") ? new QuotedPrintableInput(in) : new Base64Input(in, "It"))
                            .readAllBytes());
                default -> throw new IllegalArgumentException(parser);
            };
        } catch (Problem refused) {
            return "refused";
        }
    }

    private static String read(Map<String, String> headers, InputStream in) throws IOException {
        Body body =
                BodyReader.read(new BodyRequest(headers::get, null, -1, in), LIMITS, OutputStream::nullOutputStream);
        for (BodyFile file : body.files()) {
            if (!FilePaths.clean(file.path()).equals(file.path())) {
                throw new AssertionError("A path that cannot be looked up: " + file.path());
            }
        }
        return body.toString();
    }

    /** Gives the bytes in reads of random length, mostly short ones. */
    public static InputStream inPieces(byte[] bytes, long seed) {
        Random random = new Random(seed);
        InputStream whole = new ByteArrayInputStream(bytes);
        return new BlockInput() {
            @Override
            protected int readBlock(byte[] target, int offset, int length) throws IOException {
                return whole.read(target, offset, Math.min(length, 1 + random.nextInt(1 << random.nextInt(12))));
            }
        };
    }
}
