package dev.partwise.ui.form;

import dev.partwise.platform.http.Caller;
import dev.partwise.upload.commit.IdempotencyKeys;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** Tells the upload page whether an upload whose answer it did not get was stored. */
@RestController
@RequestMapping("/uploads/attempt")
final class UploadAttempts {
    private final IdempotencyKeys keys;

    UploadAttempts(IdempotencyKeys keys) {
        this.keys = keys;
    }

    @GetMapping
    IdempotencyKeys.Outcome get(Caller caller, @RequestParam String key) {
        return keys.outcome(caller, key);
    }

    @DeleteMapping
    IdempotencyKeys.Outcome cancel(Caller caller, @RequestParam String key) {
        return keys.cancel(caller, key);
    }
}
