package dev.partwise.hook.api;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A request without its body, which belongs to the route. Header names ignore case. Partwise implements this. */
public interface HookRequest {
    /** The id that the logs, X-Request-Id and problem documents carry. */
    String id();

    String method();

    /** The path, percent-decoded, without the context path, and with the rewrites of earlier hooks applied. */
    String path();

    /** The query string as it was sent, or null. */
    @Nullable
    String query();

    /** The IP address of the connection's other end, which is the proxy if there is one. */
    String remoteAddress();

    /** The header's first value, or null. */
    @Nullable
    String header(String name);

    /** A copy of all headers. */
    Map<String, List<String>> headers();

    /** Replaces a header for later hooks and the route. Null removes it. */
    void setHeader(String name, @Nullable String value);

    /**
     * Routes the request as if it had been sent to this percent-encoded path. A query string in the target goes before
     * the request's own.
     */
    void rewrite(String target);

    /** Answers the request. Later request hooks and the route are skipped; response hooks still run. */
    HookResponse reply(int status);

    /** Values that hooks pass on to each other for the life of this request. */
    Map<String, Object> attributes();
}
