package dev.partwise.accounts.web;

import dev.partwise.accounts.Account;
import dev.partwise.accounts.Accounts;
import dev.partwise.accounts.CredentialCheck;
import dev.partwise.accounts.LoginMode;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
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

/** The API for accounts. An administrator manages all of them, and other users their own. */
@RestController
final class UserController {
    private final Accounts accounts;
    private final CredentialCheck credentials;
    private final LoginMode mode;
    private final Limits limits;

    UserController(Accounts accounts, CredentialCheck credentials, LoginMode mode, Settings settings) {
        this.accounts = accounts;
        this.credentials = credentials;
        this.mode = mode;
        this.limits = settings.limits();
    }

    @PostMapping("/api/users")
    ResponseEntity<Account> create(Caller caller, HttpServletRequest request) throws IOException {
        mode.requireAccounts();
        credentials.requirePasswords();
        Account account = accounts.create(Params.read(request, limits, "name", "password", "quota"));
        return Replies.created(caller.baseUrl() + "/api/users/" + account.id(), account);
    }

    @GetMapping("/api/users")
    Map<String, @Nullable Object> list(@RequestParam @Nullable Integer limit, @RequestParam @Nullable String cursor) {
        return accounts.list(Paging.of(limit, cursor)).named("users");
    }

    @GetMapping("/api/users/{id}")
    Account get(@PathVariable String id) {
        return accounts.get(id);
    }

    @PatchMapping("/api/users/{id}")
    Account change(Caller caller, @PathVariable String id, HttpServletRequest request) throws IOException {
        return accounts.change(caller, id, Params.read(request, limits, "password", "quota"));
    }

    @DeleteMapping("/api/users/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void remove(@PathVariable String id) {
        accounts.remove(id);
    }

    @GetMapping("/api/account")
    Account own(Caller caller) {
        mode.requireAccounts();
        return accounts.get(caller.owner());
    }

    @PatchMapping("/api/account")
    Account changeOwn(Caller caller, HttpServletRequest request) throws IOException {
        mode.requireAccounts();
        return credentials.changePassword(
                caller, Params.read(request, limits, "current_password", "password"), request);
    }
}
