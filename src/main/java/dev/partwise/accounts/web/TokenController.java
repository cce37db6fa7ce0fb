package dev.partwise.accounts.web;

import dev.partwise.accounts.LoginMode;
import dev.partwise.accounts.Tokens;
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
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** The API for the caller's tokens. */
@RestController
final class TokenController {
    private final Tokens tokens;
    private final LoginMode mode;
    private final Limits limits;

    TokenController(Tokens tokens, LoginMode mode, Settings settings) {
        this.tokens = tokens;
        this.mode = mode;
        this.limits = settings.limits();
    }

    @PostMapping("/api/tokens")
    ResponseEntity<Tokens.Token> create(Caller caller, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        mode.requireAccounts();
        Tokens.Token token = tokens.create(
                caller, Credential.of(request), Params.read(request, limits, "name", "scope", "space", "expires_in"));
        response.setHeader("Cache-Control", "no-store");
        return Replies.created(caller.baseUrl() + "/api/tokens/" + token.id(), token);
    }

    @GetMapping("/api/tokens")
    Map<String, @Nullable Object> list(
            Caller caller, @RequestParam @Nullable Integer limit, @RequestParam @Nullable String cursor) {
        return tokens.list(caller.owner(), Paging.of(limit, cursor)).named("tokens");
    }

    @GetMapping("/api/tokens/{id}")
    Tokens.Token get(Caller caller, @PathVariable String id) {
        return tokens.get(caller.owner(), id);
    }

    @PatchMapping("/api/tokens/{id}")
    Tokens.Token change(Caller caller, @PathVariable String id, HttpServletRequest request) throws IOException {
        return tokens.change(caller, id, Params.read(request, limits, "name", "scope"));
    }

    @DeleteMapping("/api/tokens/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void revoke(Caller caller, @PathVariable String id) {
        tokens.revoke(caller, id);
    }
}
