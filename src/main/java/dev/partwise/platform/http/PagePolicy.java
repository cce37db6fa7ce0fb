package dev.partwise.platform.http;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** Sets the security headers of our pages: no inline code, no framing, and only a logo from other sites. */
@Component
public final class PagePolicy implements WebMvcConfigurer, HandlerInterceptor {

    /** The model attribute that names one more origin to which the page's form may post or redirect. */
    public static final String FORM_TARGET = "formTarget";

    private final String policy;

    PagePolicy(Site site) {
        this.policy = "default-src 'self'; img-src 'self' data: blob:" + (" " + site.logoOrigin()).stripTrailing()
                + "; object-src 'none'; base-uri 'none'; frame-ancestors 'none'; form-action 'self'";
    }

    public void apply(HttpServletResponse response) {
        response.setHeader("Content-Security-Policy", policy);
        response.setHeader("X-Content-Type-Options", "nosniff");
        response.setHeader("Referrer-Policy", "same-origin");
        response.setHeader("Cache-Control", "no-store");
    }

    @Override
    public void addInterceptors(InterceptorRegistry registry) {
        registry.addInterceptor(this);
    }

    @Override
    public void postHandle(
            HttpServletRequest request, HttpServletResponse response, Object handler, @Nullable ModelAndView page) {
        if (page != null) {
            apply(response);
            if (page.getModel().get(FORM_TARGET) instanceof String origin) {
                response.setHeader("Content-Security-Policy", policy + " " + origin);
            }
        }
    }
}
