package dev.partwise.hook.filter;

import dev.partwise.hook.api.HookRequest;
import dev.partwise.hook.api.HookResponse;
import dev.partwise.hook.api.ResponseHook;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.ErrorReplies;
import org.springframework.stereotype.Component;

/** Adds a body that suits the client to any error response without one. This produces the custom 404. */
@Component
final class ErrorBodyHook implements ResponseHook {
    private final ErrorReplies errors;

    ErrorBodyHook(ErrorReplies errors) {
        this.errors = errors;
    }

    /** Runs after the operator's hooks, which may supply their own body. */
    @Override
    public int order() {
        return 2000;
    }

    @Override
    public void onResponse(HookRequest request, HookResponse response) {
        if (response.status() < 400 || response.hasBody()) {
            return;
        }
        Exchange exchange = (Exchange) request;
        Problem problem = exchange.servletRequest().getAttribute(ErrorReplies.PROBLEM) instanceof Problem known
                        && known.status() == response.status()
                ? known
                : Problem.of(response.status(), null);
        ErrorReplies.Rendering body = errors.render(exchange.servletRequest(), exchange.servletResponse(), problem);
        response.setBody(body.contentType(), body.bytes());
    }
}
