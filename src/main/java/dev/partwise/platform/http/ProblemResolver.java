package dev.partwise.platform.http;

import dev.partwise.platform.error.ExceptionMapper;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.NoHandlerFoundException;
import org.springframework.web.servlet.resource.NoResourceFoundException;

/** Turns a controller's exception into an error response. */
@Component
@Order(Ordered.HIGHEST_PRECEDENCE + 1)
final class ProblemResolver implements HandlerExceptionResolver {
    private final ErrorReplies replies;

    ProblemResolver(ErrorReplies replies) {
        this.replies = replies;
    }

    @Override
    public @Nullable ModelAndView resolveException(
            HttpServletRequest request, HttpServletResponse response, @Nullable Object handler, Exception failure) {
        if (ExceptionMapper.isHangUp(failure)) {
            return new ModelAndView();
        }
        if (response.isCommitted()) {
            // Rethrowing breaks the connection, so that a partial response cannot look complete.
            throw new IllegalStateException("The response failed after part of it was sent", failure);
        }
        if (failure instanceof NoResourceFoundException || failure instanceof NoHandlerFoundException) {
            // No body, so that response hooks can supply one.
            response.setStatus(404);
            return new ModelAndView();
        }
        try {
            replies.send(request, response, ExceptionMapper.explain(failure));
            return new ModelAndView();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
