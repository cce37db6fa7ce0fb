package dev.partwise.links.signed;

import dev.partwise.accounts.SigningKeys;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** The API for the caller's signing keys. */
@RestController
final class KeyController {
    private final SigningKeys keys;
    private final Limits limits;

    KeyController(SigningKeys keys, Settings settings) {
        this.keys = keys;
        this.limits = settings.limits();
    }

    @PostMapping("/api/keys")
    ResponseEntity<SigningKeys.Key> create(Caller caller, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        SigningKeys.Key key = keys.create(caller, Params.read(request, limits, "name"));
        response.setHeader("Cache-Control", "no-store");
        return Replies.created(caller.baseUrl() + "/api/keys/" + key.id(), key);
    }

    @GetMapping("/api/keys")
    Map<String, @Nullable Object> list(
            Caller caller, @RequestParam @Nullable Integer limit, @RequestParam @Nullable String cursor) {
        return keys.list(caller.owner(), Paging.of(limit, cursor)).named("keys");
    }

    @GetMapping("/api/keys/{id}")
    SigningKeys.Key get(Caller caller, @PathVariable String id) {
        return keys.get(caller.owner(), id);
    }

    @DeleteMapping("/api/keys/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void revoke(Caller caller, @PathVariable String id) {
        keys.revoke(caller, id);
    }
}
