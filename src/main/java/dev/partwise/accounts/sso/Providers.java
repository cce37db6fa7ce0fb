package dev.partwise.accounts.sso;

import dev.partwise.accounts.LoginPages;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.ProviderSettings;
import dev.partwise.platform.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** The configured providers. They are not contacted, and no client is built, until a login page is shown. */
@Component
final class Providers implements LoginPages.SsoOptions {
    static final String START = "/login/oauth2/start/";

    private static final Logger log = LoggerFactory.getLogger(Providers.class);

    private final List<ProviderSettings.Provider> all;
    private final boolean closed;
    private final Map<String, CodeFlow> flows = new ConcurrentHashMap<>();

    Providers(ProviderSettings providers, Settings settings) {
        this.all = providers.all();
        this.closed = settings.sso().allowed().isEmpty();
        if (closed && !all.isEmpty()) {
            log.warn(SsoAccounts.CLOSED);
        }
        all.stream()
                .filter(provider -> provider.client().clientSecret().isEmpty()
                        && provider.client().clientAuthenticationMethod() == null)
                .forEach(provider -> log.warn(
                        "The provider {} has no client-secret, so Partwise logs in there as a public client",
                        provider.id()));
    }

    @Override
    public List<LoginPages.SsoOption> all() {
        return all.stream()
                .map(provider -> new LoginPages.SsoOption(
                        provider.name(),
                        START + provider.id(),
                        closed ? SsoAccounts.CLOSED : flow(provider.id()).fault()))
                .toList();
    }

    CodeFlow flow(String id) {
        return flows.computeIfAbsent(
                id,
                absent -> new CodeFlow(all.stream()
                        .filter(provider -> provider.id().equals(id))
                        .findFirst()
                        .orElseThrow(() ->
                                ErrorCode.NOT_FOUND.problem("There is no login provider " + Problem.quote(id) + "."))));
    }
}
