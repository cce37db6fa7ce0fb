package dev.partwise.accounts.sso;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.ProviderSettings;
import java.net.URI;
import java.net.http.HttpClient;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.client.ClientHttpRequestFactory;
import org.springframework.http.client.JdkClientHttpRequestFactory;
import org.springframework.http.converter.FormHttpMessageConverter;
import org.springframework.security.oauth2.client.authentication.OAuth2LoginAuthenticationToken;
import org.springframework.security.oauth2.client.endpoint.RestClientAuthorizationCodeTokenResponseClient;
import org.springframework.security.oauth2.client.http.OAuth2ErrorResponseErrorHandler;
import org.springframework.security.oauth2.client.oidc.authentication.OidcAuthorizationCodeAuthenticationProvider;
import org.springframework.security.oauth2.client.oidc.authentication.OidcIdTokenDecoderFactory;
import org.springframework.security.oauth2.client.oidc.authentication.OidcIdTokenValidator;
import org.springframework.security.oauth2.client.oidc.userinfo.OidcUserRequest;
import org.springframework.security.oauth2.client.oidc.userinfo.OidcUserService;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.client.userinfo.DefaultOAuth2UserService;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationExchange;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationRequest;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationResponse;
import org.springframework.security.oauth2.core.http.converter.OAuth2AccessTokenResponseHttpMessageConverter;
import org.springframework.security.oauth2.core.oidc.OidcUserInfo;
import org.springframework.security.oauth2.core.oidc.user.DefaultOidcUser;
import org.springframework.security.oauth2.core.oidc.user.OidcUser;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.JwtValidators;
import org.springframework.security.oauth2.jwt.NimbusJwtDecoder;
import org.springframework.web.client.HttpClientErrorException;
import org.springframework.web.client.HttpServerErrorException;
import org.springframework.web.client.ResourceAccessException;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestClientException;
import org.springframework.web.client.RestTemplate;

/**
 * The authorization code flow with one provider. Spring Security sends the requests and checks the tokens. Its filters
 * are not used, because they need sessions and a provider that is reachable at startup.
 */
@SuppressWarnings("removal") // Spring Security accepts only a RestTemplate for the user info.
final class CodeFlow {
    private static final Logger log = LoggerFactory.getLogger(CodeFlow.class);
    private static final Duration DISCOVERY_TIMEOUT = Duration.ofSeconds(3);
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    private final ProviderSettings.Provider provider;
    private final Discovery discovery;
    private final RestTemplate http;
    private final OidcAuthorizationCodeAuthenticationProvider authenticator;
    private final OidcUserService userInfo = new OidcUserService();

    CodeFlow(ProviderSettings.Provider provider) {
        HttpClient client = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .connectTimeout(DISCOVERY_TIMEOUT)
                .build();
        this.provider = provider;
        this.discovery = new Discovery(provider, requests(client, DISCOVERY_TIMEOUT));
        this.http = new RestTemplate(requests(client, TIMEOUT));
        var tokens = new RestClientAuthorizationCodeTokenResponseClient();
        tokens.setRestClient(RestClient.builder()
                .requestFactory(requests(client, TIMEOUT))
                .configureMessageConverters(converters -> converters
                        .addCustomConverter(new FormHttpMessageConverter())
                        .addCustomConverter(new OAuth2AccessTokenResponseHttpMessageConverter()))
                .defaultStatusHandler(new OAuth2ErrorResponseErrorHandler())
                .build());
        DefaultOAuth2UserService fetcher = new DefaultOAuth2UserService();
        fetcher.setRestOperations(http);
        userInfo.setOauth2UserService(fetcher);
        // The user info is fetched separately, because a login may succeed without it.
        this.authenticator = new OidcAuthorizationCodeAuthenticationProvider(
                tokens, request -> new DefaultOidcUser(List.of(), request.getIdToken()));
        authenticator.setJwtDecoderFactory(this::decoder);
    }

    private static ClientHttpRequestFactory requests(HttpClient client, Duration timeout) {
        JdkClientHttpRequestFactory requests = new JdkClientHttpRequestFactory(client);
        requests.setReadTimeout(timeout);
        return requests;
    }

    /** Each login gets a new decoder, so that it sees the provider's current keys. */
    private JwtDecoder decoder(ClientRegistration registration) {
        URI keys = URI.create(requireNonNull(registration.getProviderDetails().getJwkSetUri()));
        NimbusJwtDecoder decoder = new NimbusJwtDecoder(new IdTokenProcessor(
                provider, () -> requireNonNullElse(http.getForObject(keys, String.class), "")));
        decoder.setJwtValidator(
                JwtValidators.createDefaultWithValidators(List.of(new OidcIdTokenValidator(registration))));
        decoder.setClaimSetConverter(OidcIdTokenDecoderFactory.createDefaultClaimTypeConverter());
        return decoder;
    }

    /** Why a login would fail now, or null. */
    @Nullable
    String fault() {
        try {
            discovery.registration();
            return null;
        } catch (Problem problem) {
            return problem.detail();
        }
    }

    /**
     * Returns the provider's URL to send the browser to.
     *
     * @param forceLogin makes the provider ask for a login even if the user has a session there
     */
    String authorizationUrl(LoginAttempt attempt, boolean forceLogin) {
        return request(discovery.registration(), attempt)
                .additionalParameters(forceLogin ? Map.of("prompt", "login") : Map.of())
                .build()
                .getAuthorizationRequestUri();
    }

    private static OAuth2AuthorizationRequest.Builder request(ClientRegistration registration, LoginAttempt attempt) {
        return OAuth2AuthorizationRequest.authorizationCode()
                .authorizationUri(
                        requireNonNull(registration.getProviderDetails().getAuthorizationUri()))
                .clientId(registration.getClientId())
                .redirectUri(attempt.base() + ProviderSettings.CALLBACK + attempt.provider())
                .scopes(registration.getScopes())
                .state(attempt.state())
                .attributes(Map.of("nonce", attempt.nonce(), "code_verifier", attempt.verifier()))
                .additionalParameters(Map.of(
                        "nonce",
                        LoginAttempt.hash(attempt.nonce()),
                        "code_challenge",
                        LoginAttempt.hash(attempt.verifier()),
                        "code_challenge_method",
                        "S256"));
    }

    /** Exchanges the code for tokens, which are checked and not stored. */
    SsoUser redeem(LoginAttempt attempt, String code) {
        ClientRegistration registration = discovery.registration();
        OAuth2AuthorizationRequest request = request(registration, attempt).build();
        OAuth2AuthorizationResponse response = OAuth2AuthorizationResponse.success(code)
                .redirectUri(requireNonNull(request.getRedirectUri()))
                .state(attempt.state())
                .build();
        OidcUserRequest login;
        try {
            var result = (OAuth2LoginAuthenticationToken)
                    requireNonNull(authenticator.authenticate(new OAuth2LoginAuthenticationToken(
                            registration, new OAuth2AuthorizationExchange(request, response))));
            login = new OidcUserRequest(
                    registration,
                    requireNonNull(result.getAccessToken()),
                    ((OidcUser) requireNonNull(result.getPrincipal())).getIdToken());
        } catch (RuntimeException e) {
            throw loginFailure(e, code);
        }
        String subject = requireNonNullElse(login.getIdToken().getSubject(), "");
        if (!subject.matches("\\P{Cc}{1,255}")) {
            throw ErrorCode.FORBIDDEN.problem("The ID token from " + provider.name() + " has no valid subject.");
        }
        return withUserInfo(login, subject, code);
    }

    /** Adds the user info if it can be fetched. User info about another subject fails the login. */
    private SsoUser withUserInfo(OidcUserRequest login, String subject, String code) {
        Map<String, Object> idToken = login.getIdToken().getClaims();
        try {
            OidcUserInfo info = userInfo.loadUser(login).getUserInfo();
            return new SsoUser(
                    provider,
                    subject,
                    info == null ? List.of(idToken) : List.of(idToken, info.getClaims()),
                    SsoUser.UserInfo.COMPLETE);
        } catch (RuntimeException e) {
            if (!(e.getCause() instanceof RestClientException failure)) {
                throw loginFailure(e, code);
            }
            log.info(
                    "{} gave no user info: {}",
                    provider.id(),
                    withoutSecrets(failure, code, login.getAccessToken().getTokenValue()));
            boolean down = failure instanceof ResourceAccessException
                    || failure instanceof HttpServerErrorException
                    || failure instanceof HttpClientErrorException.TooManyRequests;
            return new SsoUser(
                    provider, subject, List.of(idToken), down ? SsoUser.UserInfo.DOWN : SsoUser.UserInfo.REFUSED);
        }
    }

    /** Returns the failure's message for the log, without any secret that the provider has echoed. */
    private String withoutSecrets(RuntimeException failure, String... secrets) {
        String cause = String.valueOf(failure.getMessage()).replaceAll("eyJ[\\w.-]+", "[hidden]");
        for (String secret : ArrayUtils.add(secrets, provider.client().clientSecret())) {
            cause = secret.isEmpty() ? cause : cause.replace(secret, "[hidden]");
        }
        return Problem.quote(cause, 500);
    }

    /** Logs the full cause, and returns an error that is safe to show to the user. */
    private Problem loginFailure(RuntimeException failure, String code) {
        log.warn("A login with {} failed: {}", provider.id(), withoutSecrets(failure, code));
        var rejected = ExceptionUtils.throwableOfType(failure, IdTokenProcessor.Rejected.class);
        if (rejected != null) {
            return ErrorCode.FORBIDDEN.problem(
                    "The login with " + provider.name() + " failed: " + rejected.getMessage() + ".");
        }
        if (ExceptionUtils.indexOfType(failure, ResourceAccessException.class) >= 0) {
            return Problem.unavailable(
                    "Login with " + provider.name() + " does not work now: the provider cannot be reached.");
        }
        String error = failure instanceof OAuth2AuthenticationException known
                ? known.getError().getErrorCode()
                : "";
        // Spring Security reads the error only of a 400, and most providers answer a wrong secret with 401.
        if (error.equals("invalid_token_response")
                && ExceptionUtils.indexOfType(failure, HttpClientErrorException.Unauthorized.class) >= 0) {
            error = "invalid_client";
        }
        String reason = switch (error) {
            case "invalid_id_token" -> "the ID token is expired, meant for another client, or otherwise not valid";
            case "invalid_nonce" -> "the ID token belongs to another login";
            case "invalid_grant" -> "the provider's code is expired or used up";
            case "invalid_client", "unauthorized_client" -> "the provider refuses this server's client id or secret";
            default -> "the provider's answer cannot be used";
        };
        return ErrorCode.FORBIDDEN.problem(
                "The login with " + provider.name() + " failed: " + reason + ". The server's log has the details.");
    }
}
