package dev.partwise.accounts.member;

import dev.partwise.platform.http.Actor;
import java.util.List;

/** One kind of access that members give to others, and that must not outlast their own. */
public interface Grants {
    /** The most of one type that {@link #of} lists. */
    int MOST_LISTED = 200;

    /** Its type is share or key, which is revoked, or request, which passes to the managers. */
    record Grant(String type, String id, String name) {}

    /** Those that the account made in the space, and that are in force. */
    List<Grant> of(String space, String account);

    /** Runs in the space's transaction, once the account has lost its access. */
    void end(String space, String account, Actor actor);
}
