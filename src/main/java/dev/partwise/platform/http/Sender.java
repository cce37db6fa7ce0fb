package dev.partwise.platform.http;

import org.jspecify.annotations.Nullable;

/**
 * The part of a {@link Caller} that is stored with an upload.
 *
 * @param owner the id of the space whose uploads it sees and creates
 * @param baseUrl the URL at which it reached the service, with no slash at the end
 * @param link the request link through which someone without an account uploads to the owner
 * @param recipientId the person whose own URL for that link was used
 */
public record Sender(
        String owner,
        String baseUrl,
        @Nullable LinkRef link,
        @Nullable String recipientId) {
    /** Someone who uses no link. */
    public static Sender direct(String owner, String baseUrl) {
        return new Sender(owner, baseUrl, null, null);
    }

    public @Nullable String linkId() {
        return link == null ? null : link.id();
    }

    public @Nullable String linkTitle() {
        return link == null ? null : link.title();
    }

    /** Keeps apart what is sent through different links, and by a link's different recipients. */
    public @Nullable String channel() {
        return recipientId == null ? linkId() : linkId() + " " + recipientId;
    }
}
