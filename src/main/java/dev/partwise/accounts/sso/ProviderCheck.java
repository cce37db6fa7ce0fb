package dev.partwise.accounts.sso;

import dev.partwise.accounts.LoginPages;
import dev.partwise.platform.settings.ProviderSettings;
import dev.partwise.platform.settings.Settings;
import java.util.List;

/** Tries the single sign-on providers as the login page would. */
public final class ProviderCheck {
    private ProviderCheck() {}

    public static List<LoginPages.SsoOption> run(ProviderSettings providers, Settings settings) {
        return new Providers(providers, settings).all();
    }
}
