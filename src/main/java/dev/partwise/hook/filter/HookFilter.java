package dev.partwise.hook.filter;

import dev.partwise.hook.api.Hook;
import dev.partwise.hook.api.RequestHook;
import dev.partwise.hook.api.ResponseHook;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.ExceptionMapper;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.settings.Settings;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.coyote.CloseNowException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

/** Runs the request hooks, then the rest of the server, then the response hooks. It is the outermost filter. */
@Component
@Order(Ordered.HIGHEST_PRECEDENCE + 1)
final class HookFilter extends HttpFilter {
    private static final long serialVersionUID = 1;
    private static final Logger log = LoggerFactory.getLogger(HookFilter.class);

    private final transient List<RequestHook> requestHooks;
    private final transient List<ResponseHook> responseHooks;
    private final transient ErrorReplies errors;

    HookFilter(List<Hook> beans, Settings settings, ErrorReplies errors) throws IOException {
        List<Hook> all = new ArrayList<>(beans);
        all.addAll(Plugins.load(settings.hooks().pluginDir()));
        all.sort(Comparator.comparingInt(Hook::order)
                .thenComparing(hook -> hook.getClass().getName()));
        this.requestHooks = ofType(all, RequestHook.class);
        this.responseHooks = ofType(all, ResponseHook.class);
        this.errors = errors;
    }

    private static <T> List<T> ofType(List<Hook> hooks, Class<T> type) {
        return hooks.stream().filter(type::isInstance).map(type::cast).toList();
    }

    @Override
    protected void doFilter(HttpServletRequest original, HttpServletResponse raw, FilterChain chain)
            throws IOException, ServletException {
        Exchange exchange = new Exchange(original, raw);
        MDC.put("request", exchange.id());
        try {
            handle(exchange, chain);
        } finally {
            MDC.remove("request");
        }
    }

    private void handle(Exchange exchange, FilterChain chain) throws IOException, ServletException {
        HeldResponse response = new HeldResponse(exchange, responseHooks);
        try {
            if (runRequestHooks(exchange, response)) {
                chain.doFilter(exchange.servletRequest(), response);
            }
        } catch (IOException | ServletException | RuntimeException e) {
            if (ExceptionMapper.isHangUp(e)) {
                return;
            }
            if (response.isCommitted()) {
                Problem refusal = ExceptionUtils.throwableOfType(e, Problem.class);
                if (refusal != null && refusal.code() == ErrorCode.GONE) {
                    log.info("A download was stopped: {}", refusal.detail());
                    throw new CloseNowException(e);
                }
                throw e; // Tomcat aborts the connection, so that a partial response does not look complete.
            }
            errors.send(exchange.servletRequest(), response, ExceptionMapper.explain(e));
        }
        response.finish();
    }

    /** Returns whether the request goes on to its route. */
    private boolean runRequestHooks(Exchange exchange, HeldResponse response) throws IOException {
        for (RequestHook hook : requestHooks) {
            try {
                hook.onRequest(exchange);
            } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
                log.error("The request hook {} failed", hook.getClass().getName(), e);
                errors.send(
                        exchange.servletRequest(),
                        response,
                        ErrorCode.INTERNAL.problem("A request hook failed. The server's log has the cause."));
                return false;
            }
            ResponseEdits reply = exchange.reply();
            if (reply != null) {
                response.adopt(reply);
                return false;
            }
        }
        exchange.freeze();
        return true;
    }
}
