package dev.partwise.ui.form;

import dev.partwise.links.LinkPasswords;
import dev.partwise.platform.http.SpacePath;
import dev.partwise.upload.commit.FormDrafts;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** Hands a page's {@linkplain FormDrafts draft} to {@link FormMarkup}, once the page is no longer locked. */
@Component
final class DraftRestorer implements HandlerInterceptor, WebMvcConfigurer {
    private final FormDrafts drafts;

    DraftRestorer(FormDrafts drafts) {
        this.drafts = drafts;
    }

    @Override
    public void addInterceptors(InterceptorRegistry registry) {
        registry.addInterceptor(this);
    }

    @Override
    public void postHandle(
            HttpServletRequest request, HttpServletResponse response, Object handler, @Nullable ModelAndView page) {
        if (page != null
                && page.isReference()
                && !LinkPasswords.PAGE.equals(page.getViewName())
                && request.getMethod().equals("GET")) {
            drafts.take(SpacePath.prefix(request) + SpacePath.route(request), request, response)
                    .ifPresent(draft -> {
                        request.setAttribute(TypedInputs.ATTRIBUTE, new TypedInputs(draft.key(), draft.values()));
                        request.setAttribute(
                                TypedInputs.NOTICE,
                                draft.key().isEmpty()
                                        ? "What you sent was not saved, and was too long to keep. Please enter it again."
                                        : "What you sent was not saved. Check the form, choose any files again, and send it again.");
                    });
        }
    }
}
