package dev.partwise.accounts;

import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.http.PublicUrl;
import dev.partwise.platform.http.Sender;
import dev.partwise.platform.tomcat.MemoryFilter;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.Set;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.context.SecurityContextHolder;

/** Exposes the authenticated user to controllers and templates as request attributes. */
final class CallerFilter implements Filter {
    private final PublicUrl publicUrl;

    CallerFilter(PublicUrl publicUrl) {
        this.publicUrl = publicUrl;
    }

    @Override
    public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        Authentication authentication = SecurityContextHolder.getContext().getAuthentication();
        if (authentication != null && authentication.getPrincipal() instanceof UserPrincipal principal) {
            request.setAttribute(UserPrincipal.ATTRIBUTE, principal);
            if (principal.equals(UserPrincipal.LOCAL)) {
                request.setAttribute(MemoryFilter.SOLE_ACCOUNT, true);
            }
            Set<String> scopes = AuthorityUtils.authorityListToSet(authentication.getAuthorities());
            request.setAttribute(Credential.ATTRIBUTE, new Credential(principal.token(), scopes));
            request.setAttribute(
                    Caller.ATTRIBUTE,
                    new Caller(
                            new Sender(principal.account(), publicUrl.of((HttpServletRequest) request), null),
                            null,
                            scopes.contains(UserPrincipal.SHARE)));
        }
        chain.doFilter(request, response);
    }
}
