package dev.partwise.upload.body.multipart;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.partwise.platform.io.LookaheadInput;
import dev.partwise.upload.body.Fuzzing;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.LongRange;
import org.apache.commons.fileupload2.core.MultipartInput;
import org.junit.jupiter.api.Test;

class PartScannerTest {
    record Message(String boundary, List<String> parts) {
        byte[] bytes() {
            return (parts.stream()
                                    .map(part -> "--" + boundary + "\r\nH: v\r\n\r\n" + part + "\r\n")
                                    .collect(Collectors.joining())
                            + "--" + boundary + "--\r\n")
                    .getBytes(ISO_8859_1);
        }
    }

    @Provide
    Arbitrary<Message> messages() {
        return Arbitraries.strings()
                .withChars("-ab")
                .ofMinLength(1)
                .ofMaxLength(70)
                .flatMap(boundary -> {
                    String delimiter = "\r\n--" + boundary;
                    Arbitrary<String> piece = Arbitraries.oneOf(
                            Arbitraries.of("\r", "\n", "-", "\r\n", boundary),
                            Arbitraries.integers()
                                    .between(1, delimiter.length() - 1)
                                    .map(length -> delimiter.substring(0, length)),
                            Arbitraries.strings().withCharRange('\0', '\u00ff').ofMaxLength(20),
                            Arbitraries.integers()
                                    .between(LookaheadInput.SIZE - 150, LookaheadInput.SIZE)
                                    .map("x"::repeat));
                    return piece.list()
                            .ofMaxSize(8)
                            .map(pieces -> String.join("", pieces))
                            .filter(part -> !("\r\n" + part).contains(delimiter))
                            .list()
                            .ofMinSize(1)
                            .ofMaxSize(4)
                            .map(parts -> new Message(boundary, parts));
                });
    }

    @Property(tries = 500, seed = "7578")
    void anyPartsCutIntoAnyReadsComeBackAsTheLibraryReadsThem(
            @ForAll("messages") Message message, @ForAll @LongRange(max = 1 << 20) long cuts) throws IOException {
        PartScanner scanner =
                new PartScanner(new LookaheadInput(Fuzzing.inPieces(message.bytes(), cuts)), message.boundary());
        List<String> ours = new ArrayList<>();
        while (scanner.nextPart()) {
            assertThat(scanner.readHeaders(size -> {})).isEqualTo("H: v\r\n");
            ours.add(new String(scanner.readAllBytes(), ISO_8859_1));
        }

        assertThat(ours).isEqualTo(message.parts()).isEqualTo(readByLibrary(message));
    }

    private static List<String> readByLibrary(Message message) throws IOException {
        MultipartInput input = MultipartInput.builder()
                .setInputStream(new ByteArrayInputStream(message.bytes()))
                .setBoundary(message.boundary().getBytes(ISO_8859_1))
                .get();
        List<String> parts = new ArrayList<>();
        for (boolean more = input.skipPreamble(); more; more = input.readBoundary()) {
            input.readHeaders();
            ByteArrayOutputStream part = new ByteArrayOutputStream();
            input.readBodyData(part);
            parts.add(part.toString(ISO_8859_1));
        }
        return parts;
    }

    /** Found by the fuzzer. */
    @Test
    void wrappedBase64CutIntoReadsDecodesAlike() {
        assertThatCode(() -> Fuzzing.check("encodings", "da1QUJD\r\n-_8=".getBytes(US_ASCII)))
                .doesNotThrowAnyException();
    }
}
