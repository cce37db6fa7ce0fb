package dev.partwise.protocol.webdav.lock;

import dev.partwise.protocol.webdav.xml.XmlFragments;
import java.time.Duration;
import java.time.Instant;

/**
 * A write lock. It is on a path, not on a file, so it survives a save that replaces the file.
 *
 * @param deep whether it also covers everything below the path
 * @param holder the owner element that the client sent, as XML
 */
public record Lock(String token, String path, boolean deep, boolean exclusive, String holder, Instant expiresAt) {
    public boolean covers(String other) {
        return path.equals(other) || (deep && isBelow(other, path));
    }

    public static boolean isBelow(String path, String folder) {
        return folder.isEmpty() ? !path.isEmpty() : path.startsWith(folder + "/");
    }

    /** Returns its activelock element, given the URL of its path. */
    public String markup(String href) {
        long millisLeft = Math.max(1, Duration.between(Instant.now(), expiresAt).toMillis());
        return XmlFragments.element(
                "activelock",
                kind(exclusive)
                        + XmlFragments.text("depth", deep ? "infinity" : "0")
                        + holder
                        + XmlFragments.text("timeout", "Second-" + (millisLeft + 999) / 1000)
                        + XmlFragments.element("locktoken", XmlFragments.text("href", token))
                        + XmlFragments.element("lockroot", XmlFragments.text("href", href)));
    }

    /** Returns the lockscope and locktype elements for an activelock or a lockentry. */
    public static String kind(boolean exclusive) {
        return XmlFragments.element("lockscope", XmlFragments.element(exclusive ? "exclusive" : "shared", ""))
                + XmlFragments.element("locktype", XmlFragments.element("write", ""));
    }
}
