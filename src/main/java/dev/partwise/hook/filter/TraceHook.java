package dev.partwise.hook.filter;

import dev.partwise.hook.api.HookRequest;
import dev.partwise.hook.api.HookResponse;
import dev.partwise.hook.api.ResponseHook;
import org.springframework.stereotype.Component;

/** Adds X-Request-Id and Server-Timing, early enough for other hooks to read or remove them. */
@Component
final class TraceHook implements ResponseHook {
    @Override
    public int order() {
        return -3000;
    }

    @Override
    public void onResponse(HookRequest request, HookResponse response) {
        response.setHeader("X-Request-Id", request.id());
        response.addHeader("Server-Timing", "app;dur=" + ((Exchange) request).elapsedMillis());
    }
}
