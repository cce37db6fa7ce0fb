package dev.partwise.links;

import dev.partwise.links.recipient.Recipient;
import dev.partwise.platform.db.Rows;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What both kinds of link have: an owner, a token, a password and an expiry time.
 *
 * @param token that of the recipient, if there is one
 * @param createdBy null once that account has left the space
 * @param password the hash
 * @param expired at the time when its row was read
 * @param recipient the person by whose own URL the link was found
 */
public record LinkAccess(
        long seq,
        String id,
        String token,
        String owner,
        @Nullable String createdBy,
        @Nullable String password,
        boolean revoked,
        Instant createdAt,
        @Nullable Instant expiresAt,
        boolean expired,
        @Nullable Recipient recipient) {

    LinkAccess through(Recipient person) {
        return new LinkAccess(
                seq,
                id,
                person.token(),
                owner,
                createdBy,
                password,
                revoked || person.removed(),
                createdAt,
                expiresAt,
                expired,
                person);
    }

    static LinkAccess read(ResultSet row, @Nullable Instant expiresAt) throws SQLException {
        return new LinkAccess(
                row.getLong("seq"),
                row.getString("id"),
                row.getString("token"),
                row.getString("owner"),
                row.getString("created_by"),
                row.getString("password"),
                row.getInt("revoked") == 1,
                Rows.time(row, "created_at"),
                expiresAt,
                expiresAt != null && !expiresAt.isAfter(Rows.time(row, "now")),
                null);
    }
}
