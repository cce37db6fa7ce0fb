package dev.partwise.hook.filter;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.hook.api.HookResponse;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.ErrorReplies;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.CollectionUtils;

/** One hook's changes to a response. They are applied only if the hook returns without an exception. */
final class ResponseEdits implements HookResponse {
    private static final Pattern NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]++");

    private final HttpServletResponse response;
    private final boolean hadBody;
    private final Map<String, List<String>> edits = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private int status;
    private byte @Nullable [] body;

    ResponseEdits(HttpServletResponse response, boolean hadBody) {
        this.response = response;
        this.hadBody = hadBody;
        this.status = response.getStatus();
    }

    /** Applies the status and headers, and returns the new body if there is one. */
    byte @Nullable [] apply() {
        response.setStatus(status);
        if (edits.containsKey("Content-Type")) {
            response.setContentType(null);
        }
        edits.forEach((name, values) -> {
            response.setHeader(name, null);
            values.forEach(value -> response.addHeader(name, value));
        });
        if (body != null) {
            response.setContentLength(body.length);
        }
        return body;
    }

    @Override
    public int status() {
        return status;
    }

    @Override
    public HookResponse setStatus(int status) {
        if (status < 200 || status > 599) {
            throw new IllegalArgumentException("Not a final status: " + status);
        }
        this.status = status;
        return this;
    }

    @Override
    public @Nullable String header(String name) {
        return CollectionUtils.firstElement(values(name));
    }

    private List<String> values(String name) {
        List<String> edited = edits.get(name);
        if (edited != null) {
            return edited;
        }
        return name.equalsIgnoreCase("Content-Type")
                ? Stream.ofNullable(response.getContentType()).toList()
                : List.copyOf(response.getHeaders(name));
    }

    @Override
    public Map<String, List<String>> headers() {
        Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        Stream.of(List.of("Content-Type"), response.getHeaderNames(), edits.keySet())
                .flatMap(Collection::stream)
                .forEach(name -> headers.put(name, values(name)));
        headers.values().removeIf(List::isEmpty);
        return headers;
    }

    @Override
    public HookResponse setHeader(String name, @Nullable String value) {
        check(name, requireNonNullElse(value, ""));
        edits.put(name, Stream.ofNullable(value).toList());
        return this;
    }

    @Override
    public HookResponse addHeader(String name, String value) {
        check(name, value);
        edits.put(name, Stream.concat(values(name).stream(), Stream.of(value)).toList());
        return this;
    }

    static void check(String name, String value) {
        if (!NAME.matcher(name).matches()
                || value.indexOf('\r') >= 0
                || value.indexOf('\n') >= 0
                || value.chars().anyMatch(c -> c > 0xff)) {
            throw new IllegalArgumentException(
                    "The header " + Problem.quote(name) + " has a character that HTTP does not allow");
        }
        if (name.equalsIgnoreCase("Content-Length") || name.equalsIgnoreCase("Transfer-Encoding")) {
            throw new IllegalArgumentException(name + " is derived from the body and cannot be set");
        }
    }

    @Override
    public boolean hasBody() {
        return hadBody || body != null;
    }

    @Override
    public HookResponse setBody(String contentType, byte[] body) {
        setHeader("Content-Type", contentType);
        ErrorReplies.CONTENT_HEADERS.forEach(name -> edits.putIfAbsent(name, List.of()));
        this.body = body.clone();
        return this;
    }
}
