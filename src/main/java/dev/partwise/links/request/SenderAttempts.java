package dev.partwise.links.request;

import dev.partwise.platform.http.Caller;
import dev.partwise.upload.commit.IdempotencyKeys;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** Tells a link's upload page whether an upload whose answer it did not get was stored. */
@RestController
@RequestMapping("/r/{token}/attempts/{id}")
final class SenderAttempts {
    private final IdempotencyKeys keys;

    SenderAttempts(IdempotencyKeys keys) {
        this.keys = keys;
    }

    @GetMapping
    @FileRequestInterceptor.Receipt
    IdempotencyKeys.Outcome get(Caller caller, @PathVariable String id) {
        return keys.outcome(caller, id);
    }

    @DeleteMapping
    @FileRequestInterceptor.Receipt
    IdempotencyKeys.Outcome cancel(Caller caller, @PathVariable String id) {
        return keys.cancel(caller, id);
    }
}
