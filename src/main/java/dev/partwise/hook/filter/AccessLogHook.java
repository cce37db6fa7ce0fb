package dev.partwise.hook.filter;

import dev.partwise.hook.api.HookRequest;
import dev.partwise.hook.api.HookResponse;
import dev.partwise.hook.api.ResponseHook;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.ErrorReplies;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Writes one line for each request, as its response begins. */
@Component
final class AccessLogHook implements ResponseHook {
    private static final Logger log = LoggerFactory.getLogger("partwise.access");

    @Override
    public int order() {
        return Integer.MAX_VALUE;
    }

    @Override
    public void onResponse(HookRequest request, HookResponse response) {
        Exchange exchange = (Exchange) request;
        String cause = exchange.servletRequest().getAttribute(ErrorReplies.PROBLEM) instanceof Problem problem
                ? " " + problem.code().wireName()
                : "";
        log.info(
                "{} {} {} {}{} {}ms",
                request.remoteAddress(),
                request.method(),
                Redaction.text(exchange.sentPath()),
                response.status(),
                cause,
                exchange.elapsedMillis());
    }
}
