package dev.partwise.links.request;

import dev.partwise.accounts.Credentials;
import dev.partwise.links.FileRequest;
import dev.partwise.links.LinkPasswords;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.recipient.Recipient;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.ClientAddress;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.http.LinkRef;
import dev.partwise.platform.http.PagePolicy;
import dev.partwise.platform.http.PublicUrl;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.http.Sender;
import dev.partwise.upload.commit.FormDrafts;
import dev.partwise.upload.commit.UploadRequests;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.Map;
import org.springframework.stereotype.Component;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.ModelAndViewDefiningException;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** Checks a request link's token and password, and sets the caller for the upload-only routes under it. */
@Component
final class FileRequestInterceptor implements HandlerInterceptor, WebMvcConfigurer {
    private final Links links;
    private final LinkPasswords passwords;
    private final PublicUrl publicUrl;
    private final UploadRequests uploadRequests;
    private final ErrorReplies errors;
    private final PagePolicy policy;
    private final FormDrafts drafts;

    /** Marks the routes that a sender reaches before giving the password. */
    @Retention(RetentionPolicy.RUNTIME)
    @interface AsksForPassword {}

    /** Marks the routes that only tell a sender of their own upload, whatever has happened to the link since. */
    @Retention(RetentionPolicy.RUNTIME)
    @interface Receipt {}

    FileRequestInterceptor(
            Links links,
            LinkPasswords passwords,
            PublicUrl publicUrl,
            UploadRequests uploadRequests,
            ErrorReplies errors,
            PagePolicy policy,
            FormDrafts drafts) {
        this.drafts = drafts;
        this.policy = policy;
        this.errors = errors;
        this.uploadRequests = uploadRequests;
        this.links = links;
        this.passwords = passwords;
        this.publicUrl = publicUrl;
    }

    @Override
    public void addInterceptors(InterceptorRegistry registry) {
        registry.addInterceptor(this).addPathPatterns("/r/**");
    }

    @Override
    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler)
            throws ModelAndViewDefiningException, IOException {
        if (request.getAttribute(HandlerMapping.URI_TEMPLATE_VARIABLES_ATTRIBUTE) instanceof Map<?, ?> route
                && route.get("token") instanceof String token) {
            boolean receipt = handler instanceof HandlerMethod method && method.hasMethodAnnotation(Receipt.class);
            FileRequest link = receipt ? links.byToken(LinkType.REQUEST, token) : links.open(LinkType.REQUEST, token);
            Recipient recipient = link.recipient();
            Caller caller = new Caller(
                    new Sender(
                            link.owner(),
                            publicUrl.of(request),
                            new LinkRef(link.id(), link.title()),
                            recipient == null ? null : recipient.id()),
                    Actor.link(link.id(), link.title()),
                    Role.EDITOR,
                    ClientAddress.of(request.getRemoteAddr()),
                    false);
            // The sender who used up the link can still check, repeat or undo that upload.
            boolean begins = !route.containsKey("id")
                    && request.getParameter("patch") == null
                    && !request.getMethod().equals("DELETE");
            if (!receipt && begins && link.isSpent() && !uploadRequests.mayRepeat(caller, request)) {
                link.checkActive();
            }
            if (!receipt && needsPassword(request, handler) && !passwords.isUnlocked(link, request)) {
                if (ErrorReplies.isBrowser(request)) {
                    policy.apply(response);
                    drafts.keep(link.path(), request, response);
                    throw new ModelAndViewDefiningException(errors.onForm(
                            request,
                            response,
                            LinkPasswords.form(link),
                            Credentials.unauthorized(
                                    "Nothing was stored. Enter the password, and send your files again.", request)));
                }
                throw Credentials.unauthorized(
                        Credentials.isFromBrowser(request)
                                ? "This link needs its password. Open the link in another tab, enter it there, and try again."
                                : "This link needs its password. Send it as Basic credentials, as with curl -u :PASSWORD.",
                        request);
            }
            request.setAttribute(Caller.ATTRIBUTE, caller);
        }
        return true;
    }

    /** A tus client may ask what the server can do before it has credentials. */
    private static boolean needsPassword(HttpServletRequest request, Object handler) {
        return !request.getMethod().equals("OPTIONS")
                && !(handler instanceof HandlerMethod method && method.hasMethodAnnotation(AsksForPassword.class));
    }
}
