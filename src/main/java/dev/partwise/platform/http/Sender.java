package dev.partwise.platform.http;

import org.jspecify.annotations.Nullable;

/**
 * What the database keeps of a {@link Caller} with an upload.
 *
 * @param owner the id of the account whose uploads it sees and makes
 * @param baseUrl where it reached the service, with no slash at the end
 * @param link the request link through which a stranger uploads to the owner
 */
public record Sender(String owner, String baseUrl, @Nullable LinkRef link) {
    public @Nullable String linkId() {
        return link == null ? null : link.id();
    }

    public @Nullable String linkTitle() {
        return link == null ? null : link.title();
    }
}
