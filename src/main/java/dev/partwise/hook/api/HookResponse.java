package dev.partwise.hook.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An unsent response. Its body streams, so it can be replaced but not read. Partwise implements this. */
public interface HookResponse {
    int status();

    /** Sets a status from 200 to 599. */
    HookResponse setStatus(int status);

    /** The header's first value, or null. Names ignore case. */
    @Nullable
    String header(String name);

    /** A copy of all headers. */
    Map<String, List<String>> headers();

    /** Replaces a header. Null removes it. Content-Length and Transfer-Encoding follow the body and cannot be set. */
    HookResponse setHeader(String name, @Nullable String value);

    HookResponse addHeader(String name, String value);

    /** Whether there is a body, or for a HEAD request whether there would be one. */
    boolean hasBody();

    /** Supplies or replaces the body, and drops the headers that described the old one. */
    HookResponse setBody(String contentType, byte[] body);

    /** Supplies or replaces the body with UTF-8 plain text. */
    default HookResponse setBody(String text) {
        return setBody("text/plain;charset=UTF-8", text.getBytes(UTF_8));
    }
}
