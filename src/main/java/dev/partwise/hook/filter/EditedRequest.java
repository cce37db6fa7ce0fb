package dev.partwise.hook.filter;

import dev.partwise.platform.text.Percent;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.util.Collections;
import java.util.Enumeration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.springframework.util.CollectionUtils;

/**
 * The request with the hooks' changes. Its parameters come only from the query string, because Tomcat would otherwise
 * consume any urlencoded body, and that is curl's default Content-Type.
 */
final class EditedRequest extends HttpServletRequestWrapper {
    private final Map<String, List<String>> edits = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private @Nullable String path;
    private @Nullable String query;
    private @Nullable Map<String, String[]> parameters;

    EditedRequest(HttpServletRequest original) {
        super(original);
        this.query = original.getQueryString();
        if (original.getHeader("Host") == null && original.getProtocol().startsWith("HTTP/2")) {
            // HTTP/2 sends the host as :authority, but hooks and checks look for a Host header.
            int port = original.getServerPort();
            setHeader("Host", original.getServerName() + (port == 80 || port == 443 ? "" : ":" + port));
        }
    }

    void setHeader(String name, @Nullable String value) {
        edits.put(name, value == null ? List.of() : List.of(value));
    }

    void rewrite(String target) {
        String[] halves = target.split("\\?", 2);
        path = halves[0];
        if (halves.length == 2) {
            query = query == null ? halves[1] : halves[1] + "&" + query;
            parameters = null;
        }
    }

    @Override
    public String getRequestURI() {
        return path == null ? super.getRequestURI() : getContextPath() + path;
    }

    @Override
    public String getServletPath() {
        return path == null ? super.getServletPath() : Percent.decode(path);
    }

    @Override
    public @Nullable String getQueryString() {
        return query;
    }

    @Override
    public @Nullable String getHeader(String name) {
        List<String> edited = edits.get(name);
        return edited == null ? super.getHeader(name) : CollectionUtils.firstElement(edited);
    }

    @Override
    public Enumeration<String> getHeaders(String name) {
        List<String> edited = edits.get(name);
        return edited == null ? super.getHeaders(name) : Collections.enumeration(edited);
    }

    @Override
    public Enumeration<String> getHeaderNames() {
        List<String> names = Collections.list(super.getHeaderNames());
        names.removeIf(edits::containsKey);
        edits.keySet().stream().filter(name -> getHeader(name) != null).forEach(names::add);
        return Collections.enumeration(names);
    }

    @Override
    public @Nullable String getContentType() {
        return getHeader("Content-Type");
    }

    @Override
    public Map<String, String[]> getParameterMap() {
        if (parameters == null) {
            Map<String, String[]> decoded = new LinkedHashMap<>();
            Percent.decodeQuery(query).forEach((name, values) -> decoded.put(name, values.toArray(String[]::new)));
            parameters = decoded;
        }
        return parameters;
    }

    @Override
    public @Nullable String getParameter(String name) {
        String[] values = getParameterValues(name);
        return values == null ? null : values[0];
    }

    @Override
    public String @Nullable [] getParameterValues(String name) {
        return getParameterMap().get(name);
    }

    @Override
    public Enumeration<String> getParameterNames() {
        return Collections.enumeration(getParameterMap().keySet());
    }
}
