package dev.partwise.protocol.webdav;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.DavMount;
import dev.partwise.platform.http.PublicUrl;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.stereotype.Component;
import org.springframework.web.HttpRequestHandler;
import org.springframework.web.servlet.handler.AbstractHandlerMapping;

/** Routes requests under /dav by their method. Spring's annotations support only the standard HTTP methods. */
@Component
final class DavRoutes extends AbstractHandlerMapping {

    private final Map<String, Route> methods = new LinkedHashMap<>();
    private final PropertyMethods properties;
    private final PublicUrl publicUrl;

    private interface Route {
        void respond(DavRequest request, HttpServletResponse response) throws IOException;
    }

    DavRoutes(
            ContentMethods content,
            PropertyMethods properties,
            TreeMethods tree,
            LockMethods locks,
            PublicUrl publicUrl) {
        this.properties = properties;
        this.publicUrl = publicUrl;
        methods.put("GET", content::get);
        methods.put("HEAD", content::get);
        methods.put("PUT", content::put);
        methods.put("PROPFIND", properties::find);
        methods.put("PROPPATCH", properties::patch);
        methods.put("MKCOL", tree::makeFolder);
        methods.put("DELETE", tree::delete);
        methods.put("COPY", tree::copy);
        methods.put("MOVE", tree::move);
        methods.put("LOCK", locks::lock);
        methods.put("UNLOCK", locks::unlock);
    }

    /** Precedes the controllers, since one of them also maps the site's root. */
    @Override
    public int getOrder() {
        return Ordered.HIGHEST_PRECEDENCE;
    }

    @Override
    protected @Nullable HttpRequestHandler getHandlerInternal(HttpServletRequest request) {
        if (!DavMount.handles(request)) {
            return null;
        }
        String method = request.getMethod();
        boolean inTree = DavMount.contains(request);
        request.setAttribute(BEST_MATCHING_PATTERN_ATTRIBUTE, inTree ? DavMount.PATH + "/**" : "/");
        if (method.equals("OPTIONS")) {
            return this::options;
        }
        Route route = inTree ? methods.get(method) : properties::findAtRoot;
        if (route == null) {
            throw Problem.of(405, "WebDAV has no method " + Problem.quote(method) + ".")
                    .withHeader("Allow", allowed());
        }
        return (http, response) -> respond(route, http, response);
    }

    private void respond(Route route, HttpServletRequest request, HttpServletResponse response) throws IOException {
        Caller caller = (Caller) requireNonNull(request.getAttribute(Caller.ATTRIBUTE));
        try {
            route.respond(DavRequest.of(caller, request, DavUrls.of(request, publicUrl)), response);
        } catch (Problem problem) {
            if (problem.code() == ErrorCode.QUOTA_EXCEEDED) {
                // Clients show this status to the user as a full disk (RFC 4331).
                throw problem.withStatus(507);
            }
            throw problem.status() == 405
                    ? problem.withHeader("Allow", allowed().replace(", " + request.getMethod(), ""))
                    : problem;
        }
    }

    /** Reveals nothing about any path, since some OPTIONS requests are allowed without a login. */
    private void options(HttpServletRequest request, HttpServletResponse response) {
        response.setHeader("DAV", "1, 2");
        response.setHeader("MS-Author-Via", "DAV");
        response.setHeader("Allow", allowed());
        response.setContentLength(0);
    }

    private String allowed() {
        return "OPTIONS, " + String.join(", ", methods.keySet());
    }
}
