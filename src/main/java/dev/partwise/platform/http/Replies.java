package dev.partwise.platform.http;

import jakarta.servlet.http.HttpServletResponse;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.servlet.ModelAndView;

/** Responses with a Location header. */
public final class Replies {
    private Replies() {}

    /** A redirect after a form was posted. */
    public static ModelAndView seeOther(String url) {
        return new ModelAndView((model, request, response) -> seeOther(response, url));
    }

    public static void seeOther(HttpServletResponse response, String url) {
        response.setStatus(HttpServletResponse.SC_SEE_OTHER);
        response.setHeader("Location", url);
    }

    public static <T> ResponseEntity<T> created(String url, T body) {
        return ResponseEntity.status(HttpStatus.CREATED).header("Location", url).body(body);
    }
}
