package dev.partwise.accounts.web;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.ErrorReplies;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.function.Supplier;
import org.springframework.web.servlet.ModelAndView;

/** What a page's form does, and the page or the redirect that follows. */
@FunctionalInterface
interface FormAction {
    ModelAndView run() throws IOException;

    /** Runs it, and shows a refusal on the page that has the form. */
    default ModelAndView orShow(
            ErrorReplies errors, HttpServletRequest request, HttpServletResponse response, Supplier<ModelAndView> page)
            throws IOException {
        try {
            return run();
        } catch (Problem problem) {
            return errors.onForm(request, response, page.get(), problem);
        }
    }
}
