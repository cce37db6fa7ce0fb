package dev.partwise.platform.http;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * Who sent the request, and in which space it acts. Controllers take it as an argument.
 *
 * @param role the actor's role in the space. A request link is an editor
 * @param address the {@link ClientAddress} of someone who uses a link. It is only known during the request
 * @param mayShare whether its uploads may create a share link
 */
public record Caller(
        Sender sender, Actor actor, Role role, @Nullable String address, boolean mayShare) {
    /** The request attribute that holds the caller, once access control has accepted the request. */
    public static final String ATTRIBUTE = "partwise.caller";

    /** The owner of everything that is stored without a login. */
    public static final String ADMIN = "admin";

    public Caller withoutAddress() {
        return new Caller(sender, actor, role, null, mayShare);
    }

    /** The same account in another space. */
    public Caller in(String space, Role roleThere) {
        return new Caller(Sender.direct(space, baseUrl()), actor, roleThere, null, mayShare);
    }

    /** The id of the space. A personal space has the id of its account. */
    public String owner() {
        return sender.owner();
    }

    /** The id of the account or the link that acts. */
    public String actorId() {
        return requireNonNull(actor.id());
    }

    /** Whether it is an account that acts outside its personal space. */
    public boolean isInSharedSpace() {
        return link() == null && !owner().equals(actor.id());
    }

    /** Keeps apart what colleagues send at the same time. It is the same for all requests of one member or link. */
    public String sendingAs() {
        return isInSharedSpace() ? owner() + " " + actor.id() : owner();
    }

    public String baseUrl() {
        return sender.baseUrl();
    }

    /** The base of the URLs that name the space, which pages and paths need. */
    public String spaceUrl() {
        return baseUrl() + (isInSharedSpace() ? SpacePath.of(owner()) : "");
    }

    public @Nullable LinkRef link() {
        return sender.link();
    }
}
