package dev.partwise.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.withSettings;

import dev.partwise.files.quota.StorageLimits;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import dev.partwise.upload.resumable.Resumable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import org.springframework.mock.web.MockHttpServletRequest;

/** What Jazzer's targets share. bench/fuzz runs them. */
public final class Fuzz {
    public interface Reading {
        void run() throws IOException;
    }

    private static final class Accepted extends RuntimeException {}

    private Fuzz() {}

    /** Stands where storage would: any call shows that the input has been read, and ends the reading. */
    public static <T> T storage(Class<T> type) {
        return answering(type, null);
    }

    /** As storage, but a call that can return this does. */
    public static <T> T answering(Class<T> type, Object answer) {
        return mock(type, withSettings().stubOnly().defaultAnswer(call -> {
            if (!call.getMethod().getReturnType().isInstance(answer)) {
                throw new Accepted();
            }
            return answer;
        }));
    }

    /** A file of ten bytes, of which none has come. */
    public static Resumable begun(Caller caller, Resumable.Kind kind, String metadata) {
        return new Resumable(
                "id",
                caller.sender(),
                Actor.account("ann", "ann", null),
                false,
                kind,
                metadata,
                "",
                false,
                10L,
                0,
                null,
                null,
                false,
                Instant.MAX,
                null,
                new StorageLimits.TextCharge(0, 0),
                null,
                null);
    }

    /** Which of a class's targets is run. */
    public static String parser() {
        return System.getProperty("parser", "");
    }

    /** A problem that blames the input is the one allowed way to fail. */
    public static void unlessRefused(Reading reading) {
        try {
            reading.run();
        } catch (Problem refused) {
            if (refused.status() >= 500) {
                throw refused;
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (Accepted expected) {
            // It has been read.
        }
    }

    /** Exactly that many texts. The last takes the rest, and missing ones are empty. */
    public static String[] lines(byte[] input, int count) {
        String[] given = new String(input, UTF_8).split("\n", count);
        String[] lines = Arrays.copyOf(given, count);
        Arrays.fill(lines, given.length, count, "");
        return lines;
    }

    /** Has the input's lines as these headers, a character for each byte as from Tomcat. Empty ones are left out. */
    public static MockHttpServletRequest withHeaders(byte[] input, String... names) {
        MockHttpServletRequest request = new MockHttpServletRequest();
        String[] values = new String(input, ISO_8859_1).split("\n", -1);
        for (int i = 0; i < Math.min(names.length, values.length); i++) {
            if (!values[i].isBlank()) {
                request.addHeader(names[i], values[i].strip());
            }
        }
        return request;
    }

    /** For a parser that wants a file. It lies in the working folder, and the next input replaces it. */
    public static Path file(byte[] content) throws IOException {
        return Files.write(Path.of("input"), content);
    }
}
