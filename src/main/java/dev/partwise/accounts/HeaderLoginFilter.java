package dev.partwise.accounts;

import dev.partwise.platform.error.Problem;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextImpl;

/**
 * Authenticates one request by its Basic or Bearer credentials, and sets no cookie. Wrong credentials from a browser
 * are ignored, because a proxy with its own login forwards its Authorization header with every browser request.
 */
final class HeaderLoginFilter implements Filter {
    private final CredentialCheck check;
    private final LoginCookies cookies;

    HeaderLoginFilter(CredentialCheck check, LoginCookies cookies) {
        this.check = check;
        this.cookies = cookies;
    }

    @Override
    public void doFilter(ServletRequest servletRequest, ServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        HttpServletRequest request = (HttpServletRequest) servletRequest;
        String header = request.getHeader("Authorization");
        if (header != null && !request.getServletPath().equals("/login")) {
            boolean mayBeFromProxy = (Credentials.isFromBrowser(request) || cookies.containsContext(request))
                    && !header.matches("(?i)\\s*Bearer +pw_.*");
            try {
                Credentials credentials = Credentials.of(request);
                if (credentials != null) {
                    SecurityContextHolder.setContext(
                            new SecurityContextImpl(check.authenticate(credentials, request, mayBeFromProxy)));
                }
            } catch (Problem refusal) {
                if (!mayBeFromProxy || refusal.status() >= 500) {
                    throw refusal;
                }
            }
        }
        chain.doFilter(request, response);
    }
}
