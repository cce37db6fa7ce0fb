package dev.partwise.platform.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.platform.text.PlainWords;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.MediaType;
import org.springframework.stereotype.Component;
import org.springframework.web.servlet.ModelAndView;
import org.thymeleaf.ITemplateEngine;
import org.thymeleaf.context.WebContext;
import org.thymeleaf.web.servlet.JakartaServletWebApplication;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** Shows a problem as a page, a problem document or one line of text, whichever suits the caller. */
@Component
public final class ErrorReplies {
    /** The request attribute that holds the request's id. */
    public static final String REQUEST_ID = "partwise.request-id";
    /** The request attribute that holds the problem that was sent to the client. */
    public static final String PROBLEM = "partwise.problem";

    /** The headers that describe a body. They are removed when the body is replaced. */
    public static final List<String> CONTENT_HEADERS =
            List.of("Content-Disposition", "Content-Encoding", "Content-Range", "ETag", "Last-Modified", "Repr-Digest");

    private static final Logger log = LoggerFactory.getLogger(ErrorReplies.class);
    private static final String HTML = "text/html;charset=UTF-8";

    private final ITemplateEngine templates;
    private final JsonMapper json;
    private final PagePolicy policy;
    private final @Nullable Path pagesDir;

    ErrorReplies(ITemplateEngine templates, JsonMapper json, PagePolicy policy, Settings settings) {
        this.policy = policy;
        this.templates = templates;
        this.json = json;
        this.pagesDir = settings.errorPagesDir();
        if (pagesDir != null && !Files.isDirectory(pagesDir)) {
            throw new StartupException(
                    "partwise.error-pages-dir is " + pagesDir + ", which is not a folder.",
                    "Create it, or remove the setting.");
        }
    }

    /** A body and its type. */
    public record Rendering(String contentType, String text) {
        public byte[] bytes() {
            return text.getBytes(UTF_8);
        }
    }

    /** Replaces the content of an uncommitted response with the problem. */
    public void send(HttpServletRequest request, HttpServletResponse response, Problem problem) throws IOException {
        Rendering rendering = render(request, response, problem);
        byte[] body = rendering.bytes();
        response.resetBuffer();
        CONTENT_HEADERS.forEach(name -> response.setHeader(name, null));
        response.setStatus(problem.status());
        problem.headers().forEach(response::setHeader);
        response.setContentType(null);
        response.setContentType(rendering.contentType());
        response.setContentLength(body.length);
        response.getOutputStream().write(body);
    }

    public Rendering render(HttpServletRequest request, HttpServletResponse response, Problem problem) {
        request.setAttribute(PROBLEM, problem);
        if (isBrowser(request)) {
            return new Rendering(
                    HTML, operatorPage(problem.status()).orElseGet(() -> page(request, response, problem)));
        }
        if (problem.status() == 404 && !isApiCaller(request)) {
            return new Rendering("text/plain;charset=UTF-8", "404 Not Found.");
        }
        return document(
                request.getHeader(PlainWords.HEADER) == null
                        ? problem
                        : problem.code()
                                .problem(PlainWords.of(problem.detail()))
                                .withStatus(problem.status()),
                (String) request.getAttribute(REQUEST_ID));
    }

    /** Shows the problem on the form that caused it. Rethrows it if the client wants JSON or there is a custom page. */
    public ModelAndView onForm(
            HttpServletRequest request, HttpServletResponse response, ModelAndView form, Problem problem) {
        boolean wantsJson = String.valueOf(request.getHeader("Accept")).contains("json");
        if (wantsJson || operatorPage(problem.status()).isPresent()) {
            throw problem;
        }
        request.setAttribute(PROBLEM, problem);
        problem.headers().forEach(response::setHeader);
        form.setStatus(HttpStatusCode.valueOf(problem.status()));
        return form.addObject("problem", problem);
    }

    /** The problem as an RFC 9457 document. */
    public Rendering document(Problem problem, @Nullable String requestId) {
        ObjectNode document = json.createObjectNode()
                .put("type", "about:blank")
                .put("title", Problem.title(problem.status()))
                .put("status", problem.status())
                .put("code", problem.code().wireName())
                .put("detail", problem.detail());
        if (requestId != null) {
            document.put("request_id", requestId);
        }
        return new Rendering(MediaType.APPLICATION_PROBLEM_JSON_VALUE, document.toString());
    }

    /** Whether the client wants HTML. Older HttpURLConnections also list text/html, but with a bare "*". */
    public static boolean isBrowser(HttpServletRequest request) {
        String accept = request.getHeader("Accept");
        return accept != null
                && accept.contains("text/html")
                && !accept.contains(" *;")
                && !accept.startsWith("application/json");
    }

    private static boolean isApiCaller(HttpServletRequest request) {
        String path = request.getRequestURI().substring(request.getContextPath().length());
        return path.startsWith("/api/")
                || path.startsWith("/files/")
                || String.valueOf(request.getHeader("Accept")).contains("json");
    }

    /** The operator's own page for this status, such as 413.html or else 4xx.html. */
    private Optional<String> operatorPage(int status) {
        if (pagesDir != null) {
            for (String name : List.of(status + ".html", status / 100 + "xx.html")) {
                Path page = pagesDir.resolve(name);
                try {
                    if (Files.exists(page)) {
                        return Optional.of(Files.readString(page));
                    }
                } catch (IOException e) {
                    log.warn("The error page {} cannot be read as UTF-8: {}", page, e.toString());
                }
            }
        }
        return Optional.empty();
    }

    private String page(HttpServletRequest request, HttpServletResponse response, Problem problem) {
        policy.apply(response);
        var exchange = JakartaServletWebApplication.buildApplication(request.getServletContext())
                .buildExchange(request, response);
        WebContext context = new WebContext(exchange, Locale.ENGLISH);
        context.setVariable("status", problem.status());
        context.setVariable("title", Problem.title(problem.status()));
        context.setVariable("detail", PlainWords.of(problem.detail()));
        context.setVariable("requestId", request.getAttribute(REQUEST_ID));
        return templates.process("problem", context);
    }
}
