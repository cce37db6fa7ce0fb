package dev.partwise.accounts;

import dev.partwise.accounts.member.SpaceResolver;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.http.PublicUrl;
import dev.partwise.platform.http.Role;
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

/** Exposes the authenticated user and their space to controllers and templates as request attributes. */
final class CallerFilter implements Filter {
    private final PublicUrl publicUrl;
    private final SpaceResolver spaces;

    CallerFilter(PublicUrl publicUrl, SpaceResolver spaces) {
        this.publicUrl = publicUrl;
        this.spaces = spaces;
    }

    @Override
    public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        Authentication authentication = SecurityContextHolder.getContext().getAuthentication();
        if (authentication != null && authentication.getPrincipal() instanceof UserPrincipal principal) {
            expose(principal, AuthorityUtils.authorityListToSet(authentication.getAuthorities()), (HttpServletRequest)
                    request);
        }
        chain.doFilter(request, response);
    }

    private void expose(UserPrincipal principal, Set<String> scopes, HttpServletRequest request) {
        request.setAttribute(UserPrincipal.ATTRIBUTE, principal);
        boolean local = principal.equals(UserPrincipal.LOCAL);
        if (local) {
            request.setAttribute(MemoryFilter.SOLE_ACCOUNT, true);
        }
        UserPrincipal.ApiToken token = principal.apiToken();
        String bound = token == null ? null : token.space();
        Caller personal = new Caller(
                Sender.direct(principal.account(), publicUrl.of(request)),
                principal.actor(),
                Role.MANAGER,
                null,
                scopes.contains(UserPrincipal.SHARE));
        Caller caller = spaces.resolve(personal, bound, local, request);
        request.setAttribute(Caller.ATTRIBUTE, caller);
        request.setAttribute(
                Credential.ATTRIBUTE,
                new Credential(
                        principal.token(),
                        caller.role() == Role.VIEWER ? Set.of(UserPrincipal.READ) : scopes,
                        bound,
                        token == null ? null : token.expiresAt()));
    }
}
