package dev.partwise.web;

import jakarta.servlet.http.HttpServletResponse;
import org.springframework.web.servlet.ModelAndView;

/**
 * Who is asking, as a controller's argument.
 *
 * @param owner the id of the account whose uploads the request sees and makes
 * @param baseUrl where this caller reaches the service, with no slash at the end
 */
public record Caller(String owner, String baseUrl) {
    /** The owner of everything that is stored without a login. */
    public static final String ADMIN = "admin";

    /** A redirect after a form was posted. */
    public ModelAndView seeOther(String path) {
        return new ModelAndView((model, request, response) -> {
            response.setStatus(HttpServletResponse.SC_SEE_OTHER);
            response.setHeader("Location", baseUrl + path);
        });
    }
}
