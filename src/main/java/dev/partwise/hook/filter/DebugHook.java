package dev.partwise.hook.filter;

import dev.partwise.hook.api.HookRequest;
import dev.partwise.hook.api.HookResponse;
import dev.partwise.hook.api.RequestHook;
import dev.partwise.hook.api.ResponseHook;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.stereotype.Component;

/** Logs the headers of every request as it arrived and of its response as it leaves. Bodies are never logged. */
@Component
@ConditionalOnBooleanProperty("partwise.hooks.debug")
final class DebugHook implements RequestHook, ResponseHook {
    private static final Logger log = LoggerFactory.getLogger("partwise.debug");

    @Override
    public int order() {
        return Integer.MIN_VALUE;
    }

    @Override
    public void onRequest(HookRequest request) {
        String target = ((Exchange) request).rawPath() + (request.query() == null ? "" : "?" + request.query());
        log.info("> {} {}{}", request.method(), Redaction.text(target), lines(request.headers()));
    }

    @Override
    public void onResponse(HookRequest request, HookResponse response) {
        log.info("< {}{}", response.status(), lines(response.headers()));
    }

    private static String lines(Map<String, List<String>> headers) {
        StringBuilder lines = new StringBuilder();
        headers.forEach((name, values) -> values.forEach(
                value -> lines.append("\n    ").append(name).append(": ").append(Redaction.header(name, value))));
        return lines.toString();
    }
}
