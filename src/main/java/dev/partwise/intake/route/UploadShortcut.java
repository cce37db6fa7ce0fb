package dev.partwise.intake.route;

import dev.partwise.http.Caller;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;
import org.springframework.web.servlet.HandlerMapping;

/**
 * Hands the busiest route to its controller as soon as access control has let it pass. Spring MVC's search for a handler
 * and its arguments costs a tenth of a small upload. Other spellings of the address go that longer way.
 */
@Component
@Order(1)
final class UploadShortcut extends HttpFilter {
    private static final long serialVersionUID = 1;

    private final transient UploadController controller;

    UploadShortcut(UploadController controller) {
        this.controller = controller;
    }

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        if (request.getMethod().equals("POST")
                && request.getRequestURI().equals(request.getContextPath() + UploadController.UPLOADS)
                && request.getAttribute(Caller.ATTRIBUTE) instanceof Caller caller) {
            // The metrics name a request by this.
            request.setAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE, UploadController.UPLOADS);
            controller.create(caller, request, response);
        } else {
            chain.doFilter(request, response);
        }
    }
}
