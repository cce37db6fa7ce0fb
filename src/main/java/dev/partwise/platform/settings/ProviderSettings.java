package dev.partwise.platform.settings;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/** The OpenID Connect providers in Spring's standard settings, validated without contacting them. */
@Component
public final class ProviderSettings {
    /** The path of the redirect URI. The provider's id follows it. */
    public static final String CALLBACK = "/login/oauth2/code/";

    /** The placeholder in the issuer of Microsoft Entra ID's multi-tenant endpoints. */
    public static final String ANY_TENANT = "{tenantid}";

    private static final String PREFIX = "spring.security.oauth2.client.";

    private final List<Provider> all = new ArrayList<>();

    /** One of {@code registration.*}. */
    public record Client(
            @Nullable String provider,
            @DefaultValue("") String clientId,
            @DefaultValue("") String clientSecret,
            @Nullable String clientName,
            @Nullable String clientAuthenticationMethod,
            @DefaultValue("authorization_code") String authorizationGrantType,
            @Nullable String redirectUri,
            @DefaultValue({"openid", "profile", "email"}) List<String> scope) {
        @Override
        public String toString() {
            return "The client " + clientId;
        }
    }

    /** One of {@code provider.*}. A URL that is set overrides the one from discovery. */
    public record Endpoints(
            @DefaultValue("") String issuerUri,
            @Nullable String authorizationUri,
            @Nullable String tokenUri,
            @Nullable String jwkSetUri,
            @Nullable String userInfoUri,
            @DefaultValue("preferred_username") String userNameAttribute) {}

    public record Provider(String id, Client client, Endpoints endpoints) {
        public String name() {
            return requireNonNullElse(client.clientName(), id);
        }

        /** The full name of one of its {@link Client} settings, for a message. */
        public String clientSetting(String name) {
            return PREFIX + "registration." + id + "." + name;
        }

        /** The full name of one of its {@link Endpoints} settings, for a message. */
        public String endpointSetting(String name) {
            return PREFIX + "provider." + requireNonNullElse(client.provider(), id) + "." + name;
        }
    }

    public ProviderSettings(Environment environment, Settings settings) {
        Binder binder = Binder.get(environment);
        Map<String, Endpoints> endpoints = binder.bind(
                        PREFIX + "provider", Bindable.mapOf(String.class, Endpoints.class))
                .orElseGet(Map::of);
        binder.bind(PREFIX + "registration", Bindable.mapOf(String.class, Client.class))
                .orElseGet(Map::of)
                .forEach((id, client) -> {
                    String key = requireNonNullElse(client.provider(), id);
                    Endpoints found = endpoints.get(key);
                    if (found != null && found.issuerUri().contains(ANY_TENANT)) {
                        throw refusal(
                                "provider." + key + ".issuer-uri",
                                "must have your tenant's ID in place of " + ANY_TENANT);
                    }
                    if (found == null || !found.issuerUri().matches("https?://[\\w.:\\[\\]-]+(/[\\w.~%:@/+-]*)?")) {
                        throw refusal(
                                "provider." + key + ".issuer-uri",
                                (found == null || found.issuerUri().isEmpty() ? "is missing. It " : "")
                                        + "must be the provider's issuer, such as https://id.example.org/realms/staff");
                    }
                    check(id, client, String.valueOf(settings.publicUrl()).replaceFirst("/+$", ""));
                    all.add(new Provider(id, client, found));
                });
        // A misspelt provider must not leave the service in local mode, with no login at all.
        if (all.isEmpty()
                && (!settings.sso().allowed().isEmpty() || !settings.sso().passwordLogin())) {
            throw refusal("registration", "is missing, though partwise.sso is set");
        }
        checkAdminProviders(settings.sso());
    }

    /** A provider controls its own claims, so with several, the settings must say which may appoint administrators. */
    private void checkAdminProviders(SsoSettings rules) {
        List<String> ids = all.stream().map(Provider::id).toList();
        if (!ids.containsAll(rules.adminProviders())
                || (ids.size() > 1
                        && !rules.admins().isEmpty()
                        && rules.adminProviders().isEmpty())) {
            throw new StartupException(
                    "partwise.sso.admin-providers must say which of the providers " + ids + " may name administrators.",
                    "Set it to one or more of those IDs.");
        }
    }

    private static void check(String id, Client client, String publicUrl) {
        String name = "registration." + id;
        if (!id.matches("[\\w-]{1,64}")) {
            throw refusal(name, "must be named with letters, digits, - and _");
        }
        if (client.clientId().isBlank()) {
            throw refusal(name + ".client-id", "is missing");
        }
        if (!client.authorizationGrantType().equals("authorization_code")) {
            throw refusal(name + ".authorization-grant-type", "can only be authorization_code");
        }
        if (!client.scope().contains("openid")) {
            throw refusal(name + ".scope", "must include openid");
        }
        String method = client.clientAuthenticationMethod();
        if (method != null && !method.matches("client_secret_basic|client_secret_post|none")) {
            throw refusal(
                    name + ".client-authentication-method", "can be client_secret_basic, client_secret_post or none");
        }
        String redirect = client.redirectUri();
        if (redirect != null
                && !redirect.replace("{baseUrl}", publicUrl)
                        .replace("{action}", "login")
                        .replace("{registrationId}", id)
                        .equals(publicUrl + CALLBACK + id)) {
            throw refusal(
                    name + ".redirect-uri",
                    "is always partwise.public-url and then " + CALLBACK + id + ", so leave it out");
        }
    }

    private static StartupException refusal(String setting, String fault) {
        return new StartupException(PREFIX + setting + " " + fault + ".", "Correct it. docs/sso.md has an example.");
    }

    public List<Provider> all() {
        return List.copyOf(all);
    }
}
