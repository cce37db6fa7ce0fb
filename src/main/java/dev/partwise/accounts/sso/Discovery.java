package dev.partwise.accounts.sso;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.ProviderSettings;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.ParameterizedTypeReference;
import org.springframework.http.client.ClientHttpRequestFactory;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.client.registration.ClientRegistrations;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.ClientAuthenticationMethod;
import org.springframework.web.client.ResourceAccessException;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestClientResponseException;

/** Fetches a provider's endpoints on demand. The result is cached only briefly, so that an outage is noticed. */
final class Discovery {
    private static final Logger log = LoggerFactory.getLogger(Discovery.class);
    private static final Duration AFTER_SUCCESS = Duration.ofSeconds(5);
    private static final Duration AFTER_FAILURE = Duration.ofSeconds(2);

    private final ProviderSettings.Provider provider;
    private final RestClient http;
    private final ReentrantLock fetchLock = new ReentrantLock();
    private volatile @Nullable Result last;

    private record Result(@Nullable ClientRegistration registration, String fault, long staleAt) {
        boolean isFresh() {
            return staleAt - System.nanoTime() > 0;
        }
    }

    Discovery(ProviderSettings.Provider provider, ClientHttpRequestFactory requests) {
        this.provider = provider;
        this.http = RestClient.builder().requestFactory(requests).build();
    }

    /** Throws a 503 with the cause while the provider cannot be used. */
    ClientRegistration registration() {
        Result result = result();
        if (result.registration() == null) {
            throw ErrorCode.UNAVAILABLE
                    .problem("Login with " + provider.name() + " does not work now: " + result.fault() + ".")
                    .withHeader("Retry-After", "5");
        }
        return result.registration();
    }

    /** One thread fetches at a time. The others use the last result, so a hanging provider does not block them all. */
    private Result result() {
        Result known = last;
        if (known == null) {
            fetchLock.lock();
        } else if (known.isFresh() || !fetchLock.tryLock()) {
            return known;
        }
        try {
            Result result = last;
            if (result == null || !result.isFresh()) {
                result = fetch(result == null ? "" : result.fault());
                last = result;
            }
            return result;
        } finally {
            fetchLock.unlock();
        }
    }

    private Result fetch(String earlierFault) {
        try {
            return new Result(configured(), "", System.nanoTime() + AFTER_SUCCESS.toNanos());
        } catch (RuntimeException e) {
            String fault = describe(e);
            if (!fault.equals(earlierFault)) {
                log.warn(
                        "Discovery at {} failed: {} ({})",
                        provider.endpoints().issuerUri(),
                        fault,
                        Problem.quote(
                                NestedExceptionUtils.getMostSpecificCause(e).toString(), 500));
            }
            return new Result(null, fault, System.nanoTime() + AFTER_FAILURE.toNanos());
        }
    }

    /** The text is shown to anyone, so it leaves out the body of the provider's response. */
    private static String describe(RuntimeException failure) {
        if (failure instanceof Problem problem) {
            return problem.detail();
        }
        if (failure instanceof RestClientResponseException reply) {
            return "the provider answers with status " + reply.getStatusCode().value();
        }
        if (failure.getCause() instanceof SSLException) {
            return "no trusted TLS connection to the provider can be made";
        }
        return failure instanceof ResourceAccessException
                ? "the provider cannot be reached"
                : "the provider's response is not an OpenID configuration";
    }

    private ClientRegistration configured() {
        ProviderSettings.Endpoints given = provider.endpoints();
        ProviderSettings.Client client = provider.client();
        ClientRegistration.Builder builder =
                given.authorizationUri() != null && given.tokenUri() != null && given.jwkSetUri() != null
                        ? ClientRegistration.withRegistrationId(provider.id())
                        : discovered(given.issuerUri());
        Optional.ofNullable(given.authorizationUri()).ifPresent(builder::authorizationUri);
        Optional.ofNullable(given.tokenUri()).ifPresent(builder::tokenUri);
        Optional.ofNullable(given.jwkSetUri()).ifPresent(builder::jwkSetUri);
        Optional.ofNullable(given.userInfoUri()).ifPresent(builder::userInfoUri);
        if (client.clientAuthenticationMethod() != null) {
            builder.clientAuthenticationMethod(ClientAuthenticationMethod.valueOf(client.clientAuthenticationMethod()));
        } else if (client.clientSecret().isEmpty()) {
            builder.clientAuthenticationMethod(ClientAuthenticationMethod.NONE);
        }
        return builder.registrationId(provider.id())
                .issuerUri(given.issuerUri())
                .clientId(client.clientId())
                .clientSecret(client.clientSecret())
                .authorizationGrantType(AuthorizationGrantType.AUTHORIZATION_CODE)
                .redirectUri("{baseUrl}" + ProviderSettings.CALLBACK + provider.id())
                .scope(client.scope())
                .userNameAttributeName("sub")
                .build();
    }

    /** Spring Security's own discovery is not used, because its timeouts cannot be set. */
    private ClientRegistration.Builder discovered(String issuer) {
        Map<String, Object> document = requireNonNull(http.get()
                .uri(URI.create(issuer.replaceFirst("/$", "") + "/.well-known/openid-configuration"))
                .retrieve()
                .body(new ParameterizedTypeReference<Map<String, Object>>() {}));
        String named = String.valueOf(document.get("issuer"));
        if (document.containsKey("issuer") && !issuer.equals(named)) {
            String setting = provider.endpointSetting("issuer-uri");
            throw ErrorCode.UNAVAILABLE.problem(
                    named.contains(ProviderSettings.ANY_TENANT)
                            ? setting + " stands for all of Microsoft's tenants. Set it to " + Problem.quote(named)
                                    + " with your tenant's ID filled in"
                            : "the provider's issuer is " + Problem.quote(named) + ", which is not " + setting);
        }
        return ClientRegistrations.fromOidcConfiguration(document);
    }
}
