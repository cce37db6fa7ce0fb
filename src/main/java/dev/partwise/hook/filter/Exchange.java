package dev.partwise.hook.filter;

import dev.partwise.hook.api.HookRequest;
import dev.partwise.hook.api.HookResponse;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.text.Percent;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One request as hooks see it. */
final class Exchange implements HookRequest {
    private static final Pattern ID = Pattern.compile("[\\w.:-]{1,128}");

    private final EditedRequest request;
    private final HttpServletResponse response;
    private final String id;
    private final String sentPath;
    private final long began = System.nanoTime();
    private final Map<String, Object> attributes = new HashMap<>();
    private @Nullable ResponseEdits reply;
    private boolean frozen;

    Exchange(HttpServletRequest original, HttpServletResponse response) {
        this.request = new EditedRequest(original);
        this.response = response;
        this.sentPath =
                original.getRequestURI().substring(original.getContextPath().length());
        String given = original.getHeader("X-Request-Id");
        this.id = given != null && ID.matcher(given).matches()
                ? given
                : HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
        original.setAttribute(ErrorReplies.REQUEST_ID, id);
    }

    HttpServletRequest servletRequest() {
        return request;
    }

    /** Returns the container's response. Writing to it bypasses the hooks. */
    HttpServletResponse servletResponse() {
        return response;
    }

    /** Ends the request hooks' phase. The request can no longer be changed. */
    void freeze() {
        frozen = true;
    }

    private void checkOpen() {
        if (frozen) {
            throw new IllegalStateException("Only a request hook can change or answer the request");
        }
    }

    @Nullable
    ResponseEdits reply() {
        return reply;
    }

    @Override
    public HookResponse reply(int status) {
        checkOpen();
        reply = new ResponseEdits(response, false);
        return reply.setStatus(status);
    }

    @Override
    public String id() {
        return id;
    }

    @Override
    public String method() {
        return request.getMethod();
    }

    @Override
    public String path() {
        return Percent.decode(rawPath());
    }

    /** The path before any rewrite, percent-encoded. */
    String sentPath() {
        return sentPath;
    }

    /** Returns the time since the request began, to a tenth of a millisecond. */
    String elapsedMillis() {
        long tenths = Math.round((System.nanoTime() - began) / 1e5);
        return tenths / 10 + "." + tenths % 10;
    }

    String rawPath() {
        return request.getRequestURI().substring(request.getContextPath().length());
    }

    @Override
    public @Nullable String query() {
        return request.getQueryString();
    }

    @Override
    public String remoteAddress() {
        return request.getRemoteAddr();
    }

    @Override
    public @Nullable String header(String name) {
        return request.getHeader(name);
    }

    @Override
    public Map<String, List<String>> headers() {
        Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        Collections.list(request.getHeaderNames())
                .forEach(name -> headers.put(name, Collections.list(request.getHeaders(name))));
        return headers;
    }

    @Override
    public void setHeader(String name, @Nullable String value) {
        checkOpen();
        request.setHeader(name, value);
    }

    @Override
    public void rewrite(String target) {
        checkOpen();
        if (!target.startsWith("/")) {
            throw new IllegalArgumentException("A rewrite's target must start with a slash: " + target);
        }
        request.rewrite(target);
    }

    @Override
    public Map<String, Object> attributes() {
        return attributes;
    }
}
