package dev.partwise.upload.body;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.text.Charsets;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A request as the body reader sees it.
 *
 * @param headers returns a header by name, decoded as ISO-8859-1, with repeated headers joined by commas
 * @param length the declared length, or -1
 */
public record BodyRequest(
        Function<String, @Nullable String> headers,
        @Nullable String query,
        long length,
        InputStream content) {

    public static BodyRequest of(HttpServletRequest request) throws IOException {
        return new BodyRequest(
                name -> joined(request, name),
                request.getQueryString(),
                request.getContentLengthLong(),
                request.getInputStream());
    }

    private static @Nullable String joined(HttpServletRequest request, String name) {
        List<String> values = Collections.list(request.getHeaders(name));
        return values.isEmpty() ? null : String.join(",", values);
    }

    @Nullable
    public String header(String name) {
        return headers.apply(name);
    }

    /** Returns the file name in Content-Disposition, or null. */
    public @Nullable String declaredFilename() {
        String disposition = requireNonNullElse(header("Content-Disposition"), "");
        return HeaderNames.of(HeaderValue.parse(Charsets.guess(disposition.getBytes(ISO_8859_1), null)), "filename");
    }
}
