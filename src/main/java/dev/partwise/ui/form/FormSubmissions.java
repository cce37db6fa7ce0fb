package dev.partwise.ui.form;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.PagePolicy;
import dev.partwise.platform.http.PublicUrl;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.http.SpacePath;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.MediaType;
import org.springframework.stereotype.Component;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.ModelAndViewDefiningException;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** Handles each form that a page posts once, and asks its question first where no script has. See {@link FormMarkup}. */
@Component
final class FormSubmissions implements HandlerInterceptor, WebMvcConfigurer {
    private static final Logger log = LoggerFactory.getLogger(FormSubmissions.class);
    private static final String CLAIMED = "partwise.form-submission";
    private static final Duration POLL = Duration.ofMillis(100);
    private static final int MAX_POLLS = 300;

    /** These forms take a password and change nothing, so a repeat is harmless, and a guess must not cost a write. */
    private static final String[] REPEATABLE = {"/login", "/s/**", "/r/**"};

    private final SubmissionLog submissions;
    private final PublicUrl publicUrl;
    private final Limits limits;
    private final PagePolicy policy;

    FormSubmissions(SubmissionLog submissions, PublicUrl publicUrl, Settings settings, PagePolicy policy) {
        this.policy = policy;
        this.submissions = submissions;
        this.publicUrl = publicUrl;
        this.limits = settings.limits();
    }

    @Override
    public void addInterceptors(InterceptorRegistry registry) {
        registry.addInterceptor(this).excludePathPatterns(REPEATABLE).excludePathPatterns("/api/**", "/files/**");
    }

    @Override
    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler)
            throws Exception {
        if (!request.getMethod().equals("POST")
                || !(handler instanceof HandlerMethod method
                        && method.getMethod().getReturnType() == ModelAndView.class)
                || !String.valueOf(request.getContentType()).startsWith(MediaType.APPLICATION_FORM_URLENCODED_VALUE)) {
            return true;
        }
        Body body = Params.body(
                request,
                limits,
                request.getAttribute(Caller.ATTRIBUTE) == null ? Params.MAX_TEXT_SIZE : Params.LONG_LIST);
        String key = body.options(FormMarkup.KEY).stream()
                .map(Body.Option::value)
                .findFirst()
                .orElse("");
        if (key.isEmpty()) {
            return true;
        }
        TypedInputs typed = TypedInputs.of(key, body);
        String url = SpacePath.prefix(request)
                + request.getRequestURI().substring(request.getContextPath().length())
                + (request.getQueryString() == null ? "" : "?" + request.getQueryString());
        String question = typed.values().get(FormMarkup.QUESTION);
        if (question != null) {
            policy.apply(response);
            throw new ModelAndViewDefiningException(new ModelAndView(
                    "confirm",
                    Map.of(
                            "question",
                            question,
                            "action",
                            publicUrl.prefix(request) + url,
                            "inputs",
                            body.fields(),
                            "back",
                            publicUrl.of(request)
                                    + publicUrl.referringPage(request).orElse("/"))));
        }
        request.setAttribute(TypedInputs.ATTRIBUTE, typed);
        return claimOrRepeat(new SubmissionLog.Submission(url + " " + body.fingerprint()), request, response);
    }

    /** A second request waits for the first one's answer, and takes over if that is refused. */
    private boolean claimOrRepeat(
            SubmissionLog.Submission submission, HttpServletRequest request, HttpServletResponse response)
            throws GeneralSecurityException, InterruptedException {
        for (int i = 0; i < MAX_POLLS; i++) {
            try {
                if (submissions.claim(submission)) {
                    request.setAttribute(CLAIMED, submission);
                    return true;
                }
            } catch (RuntimeException e) {
                // Deleting must still work when the disk is full.
                log.warn("A form is handled without a record of it: {}", e.toString());
                return true;
            }
            SubmissionLog.Answer answer = submissions.answer(submission).orElse(null);
            if (answer != null) {
                answer.cookies().forEach(cookie -> response.addHeader("Set-Cookie", cookie));
                Replies.seeOther(response, answer.location());
                return false;
            }
            Thread.sleep(POLL.toMillis());
        }
        throw Problem.of(
                409, "You have sent this form already, and it is still being handled. Look again in a moment.");
    }

    @Override
    public void afterCompletion(
            HttpServletRequest request, HttpServletResponse response, Object handler, @Nullable Exception failure)
            throws GeneralSecurityException {
        if (request.getAttribute(CLAIMED) instanceof SubmissionLog.Submission submission) {
            String location = response.getHeader("Location");
            if (response.getStatus() == HttpServletResponse.SC_SEE_OTHER && location != null) {
                submissions.finish(
                        submission, new SubmissionLog.Answer(location, List.copyOf(response.getHeaders("Set-Cookie"))));
            } else {
                submissions.release(submission);
            }
        }
    }
}
