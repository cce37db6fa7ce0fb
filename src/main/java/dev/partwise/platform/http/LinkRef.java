package dev.partwise.platform.http;

import org.jspecify.annotations.Nullable;

/** A request link as uploads and events name it. */
public record LinkRef(String id, String title) {
    public static @Nullable LinkRef of(@Nullable String id, @Nullable String title) {
        return id == null || title == null ? null : new LinkRef(id, title);
    }
}
