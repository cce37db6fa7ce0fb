package dev.partwise.platform.http;

import org.jspecify.annotations.Nullable;

/** The reference to a request link in uploads and events. */
public record LinkRef(String id, String title) {
    public static @Nullable LinkRef of(@Nullable String id, @Nullable String title) {
        return id == null || title == null ? null : new LinkRef(id, title);
    }
}
