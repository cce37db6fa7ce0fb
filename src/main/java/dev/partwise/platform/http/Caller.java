package dev.partwise.platform.http;

import org.jspecify.annotations.Nullable;

/**
 * Who is asking, as a controller's argument.
 *
 * @param address the {@link ClientAddress} of a link's holder, while there is a request
 * @param mayShare whether its uploads may come with a share link
 */
public record Caller(Sender sender, @Nullable String address, boolean mayShare) {
    /** The request attribute that holds the caller, once access control has let it in. */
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
