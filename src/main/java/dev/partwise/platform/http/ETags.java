package dev.partwise.platform.http;

import org.springframework.http.ETag;

/** Compares the entity tags of conditional headers (RFC 9110, 8.8.3.2). */
public final class ETags {
    private ETags() {}

    /** For If-Match, which a weak tag never meets. The entity tag has its quotes, and is "" for a resource without one. */
    public static boolean matchStrongly(String header, String etag) {
        return match(header, etag, true);
    }

    /** For If-None-Match. */
    public static boolean matchWeakly(String header, String etag) {
        return match(header, etag, false);
    }

    private static boolean match(String header, String etag, boolean strong) {
        return ETag.parse(header).stream().anyMatch(tag -> tag.isWildcard() || tag.compare(ETag.create(etag), strong));
    }
}
