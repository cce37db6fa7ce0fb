package dev.partwise.platform.http;

import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.util.WebUtils;
import tools.jackson.core.JacksonException;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.json.JsonMapper;

/**
 * Carries a new secret across a form's redirect to the page that shows it once, as {@code flash}. It travels in a cookie,
 * since it must be in no URL and the page may come from another node.
 */
@Component
public final class Flash implements HandlerInterceptor, WebMvcConfigurer {
    private static final String COOKIE = "partwise_flash";
    private static final Duration LIFETIME = Duration.ofMinutes(1);

    private final PublicUrl publicUrl;

    Flash(PublicUrl publicUrl) {
        this.publicUrl = publicUrl;
    }

    /** The page is a path without the service's prefix. */
    public ModelAndView redirect(String page, Map<String, String> values) {
        String cookie = Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(JsonMapper.shared().writeValueAsBytes(values));
        return new ModelAndView((model, request, response) -> {
            response.addHeader("Set-Cookie", publicUrl.cookie(request, COOKIE, cookie, page, LIFETIME));
            Replies.seeOther(response, publicUrl.of(request) + page);
        });
    }

    @Override
    public void addInterceptors(InterceptorRegistry registry) {
        registry.addInterceptor(this).addPathPatterns("/account", "/members");
    }

    @Override
    public void postHandle(
            HttpServletRequest request, HttpServletResponse response, Object handler, @Nullable ModelAndView page) {
        Cookie cookie = WebUtils.getCookie(request, COOKIE);
        if (cookie != null && page != null && page.isReference()) {
            response.addHeader(
                    "Set-Cookie",
                    publicUrl.cookie(
                            request, COOKIE, "", SpacePath.prefix(request) + SpacePath.route(request), Duration.ZERO));
            try {
                page.addObject(
                        "flash",
                        JsonMapper.shared()
                                .readValue(
                                        Base64.getUrlDecoder().decode(cookie.getValue()),
                                        new TypeReference<Map<String, String>>() {}));
            } catch (IllegalArgumentException | JacksonException notOurs) {
                // The page is shown without it.
            }
        }
    }
}
