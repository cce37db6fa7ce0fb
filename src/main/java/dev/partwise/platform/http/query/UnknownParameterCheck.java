package dev.partwise.platform.http.query;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.springframework.stereotype.Component;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/**
 * Refuses unknown query parameters on the API's {@linkplain ListParameters lists}, because a misspelt filter would
 * return everything. Names that start with an underscore are allowed, since libraries add them to defeat caches.
 */
@Component
final class UnknownParameterCheck implements HandlerInterceptor, WebMvcConfigurer {
    private static final String ANY = "NAME";

    @Override
    public void addInterceptors(InterceptorRegistry registry) {
        registry.addInterceptor(this).addPathPatterns("/api/**");
    }

    @Override
    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
        if (request.getQueryString() != null && handler instanceof HandlerMethod route) {
            List<String> known = parametersOf(route);
            if (known.contains("cursor") || route.hasMethodAnnotation(ListParameters.class)) {
                request.getParameterMap().keySet().forEach(name -> check(name, known));
            }
        }
        return true;
    }

    private static List<String> parametersOf(HandlerMethod route) {
        List<String> known = new ArrayList<>();
        for (Parameter argument : route.getMethod().getParameters()) {
            RequestParam bound = argument.getAnnotation(RequestParam.class);
            if (bound != null && !Map.class.isAssignableFrom(argument.getType())) {
                String stated = bound.name().isEmpty() ? bound.value() : bound.name();
                known.add(stated.isEmpty() ? argument.getName() : stated);
            }
        }
        ListParameters others = route.getMethodAnnotation(ListParameters.class);
        if (others != null) {
            known.addAll(List.of(others.value()));
        }
        return known;
    }

    private static void check(String name, List<String> known) {
        if (!name.startsWith("_") && known.stream().noneMatch(pattern -> matches(pattern, name))) {
            throw ErrorCode.INVALID_REQUEST.problem("This list has no parameter " + Problem.quote(name) + ". It takes "
                    + (known.isEmpty() ? "none" : String.join(", ", known)) + ".");
        }
    }

    private static boolean matches(String pattern, String name) {
        return pattern.endsWith(ANY)
                ? name.startsWith(pattern.substring(0, pattern.length() - ANY.length()))
                : name.equals(pattern);
    }
}
