package dev.partwise.links;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A URL for people with no account: a {@link Share} is a way out, and a {@link FileRequest} a way in. */
public sealed interface Link permits Share, FileRequest {
    LinkAccess access();

    String title();

    /** Of its page, from the service's root. */
    String path();

    /** Whether it has reached its limit of downloads, files or bytes. */
    boolean isSpent();

    /** Refuses with 410 if it has been revoked, has expired or is spent. */
    void checkActive();

    /** As the API shows it. */
    Map<String, @Nullable Object> view(String baseUrl);

    default String id() {
        return access().id();
    }

    default String token() {
        return access().token();
    }

    default String owner() {
        return access().owner();
    }

    default boolean isExpired() {
        return access().isExpired();
    }

    /** As {@link #checkActive}, but it lets a spent link through, for what was begun while it was active. */
    default void checkOpen() {
        if (access().revoked()) {
            throw withdrawn();
        }
        if (isExpired()) {
            throw gone("This link has expired.");
        }
    }

    /** The members that the views of both kinds begin with. */
    default Map<String, @Nullable Object> commonView(String baseUrl) {
        Map<String, @Nullable Object> view = new LinkedHashMap<>();
        view.put("id", id());
        view.put("url", baseUrl + path());
        view.put("title", title());
        view.put("state", access().revoked() ? "revoked" : isExpired() ? "expired" : isSpent() ? "spent" : "active");
        view.put("created_at", access().createdAt());
        view.put("expires_at", access().expiresAt());
        view.put("has_password", access().password() != null);
        return view;
    }

    static Problem withdrawn() {
        return gone("This link has been withdrawn.");
    }

    static Problem gone(String reason) {
        return ErrorCode.GONE.problem(reason + " Ask the person who sent it to you for a new link.");
    }
}
