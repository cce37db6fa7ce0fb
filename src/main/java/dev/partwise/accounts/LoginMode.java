package dev.partwise.accounts;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.accounts.recovery.RecoveryNoteWriter;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.settings.ProviderSettings;
import dev.partwise.platform.settings.Settings;
import java.net.InetAddress;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.web.server.autoconfigure.ServerProperties;
import org.springframework.stereotype.Component;

/** Decides at startup whether logins are needed, and if so ensures that admin has a password. */
@Component
public final class LoginMode {
    private static final Logger log = LoggerFactory.getLogger(LoginMode.class);

    private final boolean local;

    LoginMode(
            ServerProperties server,
            Settings settings,
            Accounts accounts,
            RecoveryNoteWriter notes,
            ProviderSettings providers) {
        String given = requireNonNullElse(settings.admin().password(), "");
        Account admin = accounts.byId(Caller.ADMIN).orElse(null);
        InetAddress address = server.getAddress();
        this.local = admin == null
                && given.isEmpty()
                && providers.all().isEmpty()
                && address != null
                && address.isLoopbackAddress()
                && !notes.hadAccounts();
        if (admin == null && !local) {
            accounts.addAdmin(given);
        } else if (admin != null && !given.isEmpty() && !Passwords.matches(given, admin.password())) {
            accounts.setPassword(Actor.SYSTEM, Caller.ADMIN, given);
            log.info("The password of admin was set from partwise.admin.password");
        }
        boolean fromSetting = !given.isEmpty();
        if (fromSetting != (admin != null && admin.passwordFromSetting())) {
            accounts.markAdminPassword(fromSetting);
        }
    }

    public boolean isLocal() {
        return local;
    }

    public void requireAccounts() {
        if (local) {
            throw ErrorCode.FORBIDDEN.problem(
                    "Local mode has no accounts or tokens. Set partwise.admin.password and restart to have them.");
        }
    }
}
