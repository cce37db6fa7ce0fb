package dev.partwise.accounts.s3key;

import dev.partwise.platform.db.Paging;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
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

/** The API for the caller's S3 keys. */
@RestController
final class S3KeyController {
    private final S3Keys keys;
    private final Limits limits;

    S3KeyController(S3Keys keys, Settings settings) {
        this.keys = keys;
        this.limits = settings.limits();
    }

    @PostMapping("/api/s3-keys")
    ResponseEntity<S3Keys.Key> create(Caller caller, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        S3Keys.Key key = keys.create(
                caller, Credential.of(request), Params.read(request, limits, S3Keys.MEMBERS.toArray(String[]::new)));
        response.setHeader("Cache-Control", "no-store");
        return Replies.created(caller.baseUrl() + "/api/s3-keys/" + key.id(), key);
    }

    @GetMapping("/api/s3-keys")
    Map<String, @Nullable Object> list(
            Caller caller, @RequestParam @Nullable Integer limit, @RequestParam @Nullable String cursor) {
        return keys.list(caller, Paging.of(limit, cursor)).named("keys");
    }

    @GetMapping("/api/s3-keys/{id}")
    S3Keys.Key get(Caller caller, @PathVariable String id) {
        return keys.get(caller, id);
    }

    @DeleteMapping("/api/s3-keys/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void revoke(Caller caller, @PathVariable String id) {
        keys.revoke(caller, id);
    }
}
