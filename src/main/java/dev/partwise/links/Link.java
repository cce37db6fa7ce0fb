package dev.partwise.links;

import dev.partwise.links.recipient.Recipient;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A URL for people without an account: a {@link Share} to download, or a {@link FileRequest} to upload. */
public sealed interface Link permits Share, FileRequest {
    LinkAccess access();

    String title();

    /** The path of the link's page, relative to the server's base URL. */
    String path();

    /** Whether it has reached its limit of downloads, files or bytes. */
    boolean isSpent();

    /** Throws a 410 if the link has been revoked, has expired or has reached its limit. */
    void checkActive();

    /** The link as that person sees it, with their own URL. */
    Link through(Recipient recipient);

    /** The addresses that hear of uploads or downloads. */
    List<String> notified();

    /** Returns the link as the API shows it. */
    Map<String, @Nullable Object> view(String baseUrl);

    /** A viewer does not get the URL, with which they could upload, or keep reading after they have left. */
    default Map<String, @Nullable Object> view(Caller caller) {
        Map<String, @Nullable Object> view = view(caller.baseUrl());
        if (caller.role() == Role.VIEWER) {
            view.put("url", null);
        }
        return view;
    }

    default String id() {
        return access().id();
    }

    default String token() {
        return access().token();
    }

    default String owner() {
        return access().owner();
    }

    default @Nullable Recipient recipient() {
        return access().recipient();
    }

    default boolean isExpired() {
        return access().expired();
    }

    /** Like {@link #checkActive}, but ignores the limit, so that a transfer that has begun can finish. */
    default void checkOpen() {
        if (access().revoked()) {
            throw withdrawn();
        }
        if (isExpired()) {
            throw gone("This link has expired.");
        }
    }

    /** Throws a 410 for its owner if it has been revoked. */
    default void checkChangeable() {
        if (access().revoked()) {
            throw ErrorCode.GONE.problem("This link has been revoked, and cannot be changed. Create a new one.");
        }
    }

    /** Whether someone who opened it now could use it. */
    default boolean isActive() {
        return !access().revoked() && !isExpired() && !isSpent();
    }

    /** Returns the JSON members that both kinds of link have. */
    default Map<String, @Nullable Object> commonView(String baseUrl) {
        Map<String, @Nullable Object> view = new LinkedHashMap<>();
        view.put("id", id());
        view.put("url", baseUrl + path());
        view.put("title", title());
        view.put("state", access().revoked() ? "revoked" : isExpired() ? "expired" : isSpent() ? "spent" : "active");
        view.put("created_at", access().createdAt());
        view.put("expires_at", access().expiresAt());
        view.put("has_password", access().password() != null);
        view.put("notify", notified());
        return view;
    }

    static Problem withdrawn() {
        return gone("This link has been withdrawn.");
    }

    static Problem gone(String reason) {
        return ErrorCode.GONE.problem(reason + " Ask the person who sent it to you for a new link.");
    }
}
