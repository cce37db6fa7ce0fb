package dev.partwise.accounts;

import dev.partwise.platform.http.PublicUrl;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.security.web.authentication.logout.LogoutHandler;
import org.springframework.security.web.context.SecurityContextRepository;
import org.springframework.stereotype.Component;
import org.springframework.web.util.WebUtils;

/** Keeps a browser logged in on every node, with a cookie that refers to a database row. All logins use it. */
@Component
public final class LoginCookies implements SecurityContextRepository, LogoutHandler {
    private static final String COOKIE = "partwise_login";
    private static final Duration LIFETIME = Duration.ofDays(14);

    private final TokenSecrets tokens;
    private final PublicUrl publicUrl;

    LoginCookies(TokenSecrets tokens, PublicUrl publicUrl) {
        this.tokens = tokens;
        this.publicUrl = publicUrl;
    }

    /** Spring Security defers this call until something needs the authentication. */
    @Override
    @SuppressWarnings("deprecation")
    public SecurityContext loadContext(org.springframework.security.web.context.HttpRequestResponseHolder exchange) {
        SecurityContext context = SecurityContextHolder.createEmptyContext();
        secret(exchange.getRequest())
                .flatMap(tokens::bearer)
                .map(UserPrincipal::authentication)
                .ifPresent(context::setAuthentication);
        return context;
    }

    @Override
    public boolean containsContext(HttpServletRequest request) {
        return secret(request).isPresent();
    }

    @Override
    public void saveContext(SecurityContext context, HttpServletRequest request, HttpServletResponse response) {
        Authentication authentication = context.getAuthentication();
        if (authentication != null && authentication.getPrincipal() instanceof UserPrincipal principal) {
            response.addHeader(
                    "Set-Cookie",
                    publicUrl.cookie(request, COOKIE, tokens.logIn(principal.account(), LIFETIME), "/", LIFETIME));
        }
    }

    public void logIn(Account account, HttpServletRequest request, HttpServletResponse response) {
        saveContext(new SecurityContextImpl(account.principal().authentication()), request, response);
    }

    @Override
    public void logout(
            HttpServletRequest request, HttpServletResponse response, @Nullable Authentication authentication) {
        secret(request).ifPresent(tokens::logOut);
        response.addHeader("Set-Cookie", publicUrl.cookie(request, COOKIE, "", "/", Duration.ZERO));
    }

    private static Optional<String> secret(HttpServletRequest request) {
        return Optional.ofNullable(WebUtils.getCookie(request, COOKIE)).map(Cookie::getValue);
    }
}
