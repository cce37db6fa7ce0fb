package dev.partwise.platform.http;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.servlet.ModelAndView;

/**
 * Who is asking, as a controller's argument.
 *
 * @param owner the id of the account whose uploads the request sees and makes
 * @param baseUrl where this caller reaches the service, with no slash at the end
 * @param link the request link through which a stranger uploads to the owner
 * @param address the {@link ClientAddress} of a link's holder, while there is a request
 * @param mayShare whether its uploads may come with a share link
 */
@JsonIgnoreProperties({"address", "mayShare", "may_share"})
public record Caller(
        String owner,
        String baseUrl,
        @Nullable Link link,
        @Nullable String address,
        boolean mayShare) {
    /** The request attribute that holds the caller, once access control has let it in. */
    public static final String ATTRIBUTE = "partwise.caller";

    /** A request link as uploads and events name it. */
    public record Link(String id, String title) {
        public static @Nullable Link of(@Nullable String id, @Nullable String title) {
            return id == null || title == null ? null : new Link(id, title);
        }
    }

    /** The owner of everything that is stored without a login. */
    public static final String ADMIN = "admin";

    /** As the catalog remembers the sender of an upload. */
    @JsonCreator
    public Caller(String owner, String baseUrl, @Nullable Link link) {
        this(owner, baseUrl, link, null, false);
    }

    public Caller withoutAddress() {
        return new Caller(owner, baseUrl, link, null, mayShare);
    }

    public @Nullable String linkId() {
        return link == null ? null : link.id();
    }

    public @Nullable String linkTitle() {
        return link == null ? null : link.title();
    }

    /** A redirect after a form was posted. */
    public ModelAndView seeOther(String path) {
        return seeOther(baseUrl, path);
    }

    public static ModelAndView seeOther(String baseUrl, String path) {
        return new ModelAndView((model, request, response) -> seeOther(response, baseUrl + path));
    }

    public static void seeOther(HttpServletResponse response, String address) {
        response.setStatus(HttpServletResponse.SC_SEE_OTHER);
        response.setHeader("Location", address);
    }

    public <T> ResponseEntity<T> created(String path, T body) {
        return ResponseEntity.status(HttpStatus.CREATED)
                .header("Location", baseUrl + path)
                .body(body);
    }
}
