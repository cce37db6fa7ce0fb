package dev.partwise.protocol.s3api.auth;

import dev.partwise.accounts.UserPrincipal;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import dev.partwise.protocol.s3api.http.S3Error;
import org.jspecify.annotations.Nullable;

/**
 * What a signed request may do.
 *
 * @param signer checks the signatures of the body's chunks. Null unless the request has Signature Version 4
 */
public record Access(
        Caller caller, UserPrincipal principal, @Nullable Signer signer) {
    /** The id of the key's space. */
    public String space() {
        return caller.owner();
    }

    /** Refuses unless both the key's scope and its holder's role allow it. The action completes "cannot". */
    public void require(String scope, String action) {
        if (!principal.hasScope(scope)) {
            throw S3Error.AccessDenied.because("A key with the scope " + principal.scope() + " cannot " + action + ".");
        }
        if (!scope.equals(UserPrincipal.READ)) {
            caller.role().require(Role.EDITOR, action);
        }
    }
}
