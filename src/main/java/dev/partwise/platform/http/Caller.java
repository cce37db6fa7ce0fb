package dev.partwise.platform.http;

import org.jspecify.annotations.Nullable;

/**
 * Who sent the request. Controllers take it as an argument.
 *
 * @param address the {@link ClientAddress} of someone who uses a link. It is only known during the request
 * @param mayShare whether its uploads may create a share link
 */
public record Caller(Sender sender, @Nullable String address, boolean mayShare) {
    /** The request attribute that holds the caller, once access control has accepted the request. */
    public static final String ATTRIBUTE = "partwise.caller";

    /** The owner of everything that is stored without a login. */
    public static final String ADMIN = "admin";

    public Caller withoutAddress() {
        return new Caller(sender, null, mayShare);
    }

    public String owner() {
        return sender.owner();
    }

    public String baseUrl() {
        return sender.baseUrl();
    }

    public @Nullable LinkRef link() {
        return sender.link();
    }
}
