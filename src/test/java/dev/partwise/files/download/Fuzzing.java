package dev.partwise.files.download;

import static dev.partwise.support.Fuzz.unlessRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.protocol.api.PutCondition;
import dev.partwise.support.Fuzz;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.time.Instant;
import java.util.List;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;

/** Jazzer's target for ranges and conditions, one header a line: they are refused, or ask for bytes within the file. */
public final class Fuzzing {
    private static final List<String> HEADERS =
            List.of("Range", "If-Range", "If-Match", "If-None-Match", "If-Modified-Since", "If-Unmodified-Since");
    private static final StoredFile FILE = new StoredFile("f", "u", null, "a", "a/b", 1000, "tag", Instant.EPOCH, null);

    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) {
        String[] values = Fuzz.lines(input, HEADERS.size());
        // Spring's mock would parse the dates itself.
        HttpServletRequest request = new HttpServletRequestWrapper(new MockHttpServletRequest()) {
            @Override
            public String getHeader(String name) {
                String value = values[HEADERS.indexOf(name)];
                return value.isEmpty() ? null : value;
            }
        };
        Conditions conditions = Conditions.fixed(FILE.sha256(), FILE.createdAt());
        unlessRefused(() -> conditions.answer(request, new MockHttpServletResponse()));
        unlessRefused(
                () -> new PutCondition(request.getHeader("If-Match"), request.getHeader("If-None-Match")).check(FILE));
        unlessRefused(() -> {
            ByteRange range = conditions.wantsRange(request) ? ByteRange.parse(values[0], FILE.size()) : null;
            if (range != null) {
                assertThat(range.start()).isNotNegative();
                assertThat(range.length()).isBetween(1L, FILE.size() - range.start());
            }
        });
    }
}
