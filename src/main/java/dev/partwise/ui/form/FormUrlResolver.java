package dev.partwise.ui.form;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.http.PublicUrl;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.http.SpacePath;
import dev.partwise.platform.text.FilePaths;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.http.server.PathContainer;
import org.springframework.stereotype.Component;
import org.springframework.web.HttpRequestMethodNotSupportedException;
import org.springframework.web.bind.annotation.RequestMethod;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

/** A refused form leaves its URL in the address bar. A browser that opens such a URL is led to the nearest page above it. */
@Component
@Order(Ordered.HIGHEST_PRECEDENCE)
final class FormUrlResolver implements HandlerExceptionResolver {
    private final ObjectProvider<RequestMappingHandlerMapping> routes;
    private final PublicUrl publicUrl;

    FormUrlResolver(
            @Qualifier("requestMappingHandlerMapping") ObjectProvider<RequestMappingHandlerMapping> routes,
            PublicUrl publicUrl) {
        this.routes = routes;
        this.publicUrl = publicUrl;
    }

    @Override
    public @Nullable ModelAndView resolveException(
            HttpServletRequest request, HttpServletResponse response, @Nullable Object handler, Exception failure) {
        String path = request.getRequestURI().substring(request.getContextPath().length());
        if (!(failure instanceof HttpRequestMethodNotSupportedException)
                || !request.getMethod().equals("GET")
                || !ErrorReplies.isBrowser(request)
                || path.startsWith("/api/")) {
            return null;
        }
        do {
            path = FilePaths.parentOf(path);
        } while (!path.isEmpty() && !isPage(path));
        String prefix = SpacePath.prefix(request);
        return Replies.seeOther(publicUrl.of(request)
                + prefix
                + (!path.isEmpty()
                        ? path
                        : prefix.isEmpty() || SpacePath.route(request).equals("/uploads") ? "/" : "/members"));
    }

    private boolean isPage(String path) {
        PathContainer parsed = PathContainer.parsePath(path);
        return routes.getObject().getHandlerMethods().keySet().stream()
                .filter(route -> route.getMethodsCondition().getMethods().contains(RequestMethod.GET))
                .anyMatch(route -> requireNonNull(route.getPathPatternsCondition()).getPatterns().stream()
                        .anyMatch(pattern -> pattern.matches(parsed)));
    }
}
