package dev.partwise.accounts;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.DavMount;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.http.PublicUrl;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.http.SpacePath;
import dev.partwise.upload.commit.FormDrafts;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.URLEncoder;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.web.AuthenticationEntryPoint;
import org.springframework.security.web.access.AccessDeniedHandler;
import org.springframework.stereotype.Component;

/** Answers requests that are not logged in, or may not use a route. */
@Component
final class AccessDeniedReplies implements AuthenticationEntryPoint, AccessDeniedHandler {
    private final PublicUrl publicUrl;
    private final FormDrafts drafts;

    AccessDeniedReplies(PublicUrl publicUrl, FormDrafts drafts) {
        this.drafts = drafts;
        this.publicUrl = publicUrl;
    }

    @Override
    public void commence(HttpServletRequest request, HttpServletResponse response, AuthenticationException cause)
            throws IOException {
        if (!ErrorReplies.isBrowser(request) || DavMount.handles(request)) {
            throw Credentials.unauthorized(
                    "This needs a login. Send a name and password (curl -u NAME), or Authorization: Bearer TOKEN.",
                    request);
        }
        String target = SpacePath.prefix(request)
                + request.getRequestURI().substring(request.getContextPath().length())
                + (request.getQueryString() == null ? "" : "?" + request.getQueryString());
        boolean posted = false;
        if (!request.getMethod().equals("GET")) {
            // Back to the form that was posted.
            target = publicUrl.referringPage(request).orElse("");
            posted = !target.isEmpty();
            if (posted) {
                drafts.keep(target, request, response);
            }
        }
        boolean returnAfterLogin = target.length() > 1 && target.length() < 2000;
        Replies.seeOther(
                response,
                publicUrl.of(request) + "/login"
                        + (returnAfterLogin ? "?next=" + URLEncoder.encode(target, UTF_8) : "")
                        + (posted ? (returnAfterLogin ? "&" : "?") + "unsaved" : ""));
    }

    @Override
    public void handle(HttpServletRequest request, HttpServletResponse response, AccessDeniedException cause) {
        throw ErrorCode.FORBIDDEN.problem(
                request.getAttribute(UserPrincipal.ATTRIBUTE) instanceof UserPrincipal principal
                                && !principal.scope().equals(UserPrincipal.ALL)
                        ? "A token with the scope " + principal.scope() + " cannot do this."
                        : "Only the administrator can do this.");
    }
}
