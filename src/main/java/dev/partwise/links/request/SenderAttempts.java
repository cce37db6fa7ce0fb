package dev.partwise.links.request;

import dev.partwise.platform.http.Caller;
import dev.partwise.upload.commit.IdempotencyKeys;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** Tells a link's upload page whether an upload whose answer it did not get was stored. */
@RestController
@RequestMapping("/r/{token}/attempt")
final class SenderAttempts {
    private final IdempotencyKeys keys;

    SenderAttempts(IdempotencyKeys keys) {
        this.keys = keys;
    }

    @GetMapping
    @FileRequestInterceptor.Receipt
    IdempotencyKeys.Outcome get(Caller caller, @RequestParam String key) {
        return keys.outcome(caller, key);
    }

    @DeleteMapping
    @FileRequestInterceptor.Receipt
    IdempotencyKeys.Outcome cancel(Caller caller, @RequestParam String key) {
        return keys.cancel(caller, key);
    }
}
