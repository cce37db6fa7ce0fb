package dev.partwise.accounts.web;

import dev.partwise.accounts.Accounts;
import dev.partwise.accounts.LoginMode;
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
    private final LoginMode mode;
    private final Limits limits;
    private final AccountAdmin admin;

    UserController(Accounts accounts, LoginMode mode, Settings settings, AccountAdmin admin) {
        this.admin = admin;
        this.accounts = accounts;
        this.mode = mode;
        this.limits = settings.limits();
    }

    @PostMapping("/api/users")
    ResponseEntity<AccountAdmin.View> create(Caller caller, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        mode.requireAccounts();
        AccountAdmin.View made = admin.create(caller, Params.read(request, limits, AccountAdmin.NEW));
        response.setHeader("Cache-Control", "no-store");
        return Replies.created(caller.baseUrl() + "/api/users/" + made.account().id(), made);
    }

    @GetMapping("/api/users")
    Map<String, @Nullable Object> list(@RequestParam @Nullable Integer limit, @RequestParam @Nullable String cursor) {
        return accounts.list(Paging.of(limit, cursor)).map(admin::view).named("users");
    }

    @GetMapping("/api/users/{id}")
    AccountAdmin.View get(@PathVariable String id) {
        return admin.view(accounts.get(id));
    }

    @PatchMapping("/api/users/{id}")
    AccountAdmin.View change(Caller caller, @PathVariable String id, HttpServletRequest request) throws IOException {
        return admin.change(caller, id, Params.read(request, limits, AccountAdmin.CHANGES));
    }

    @PostMapping("/api/users/{id}/invitation")
    @ResponseStatus(HttpStatus.CREATED)
    Invitations.Invitation invite(Caller caller, @PathVariable String id, HttpServletResponse response) {
        response.setHeader("Cache-Control", "no-store");
        return admin.invite(caller, id);
    }

    @DeleteMapping("/api/users/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void remove(Caller caller, @PathVariable String id) {
        admin.remove(caller, id);
    }

    @GetMapping("/api/account")
    AccountAdmin.View own(Caller caller) {
        mode.requireAccounts();
        return admin.view(accounts.get(caller.owner()));
    }

    @PatchMapping("/api/account")
    AccountAdmin.View changeOwn(Caller caller, HttpServletRequest request) throws IOException {
        mode.requireAccounts();
        return admin.view(admin.changeOwn(
                caller, Params.read(request, limits, "email", "current_password", "password"), request));
    }
}
