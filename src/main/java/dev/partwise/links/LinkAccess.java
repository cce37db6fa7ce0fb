package dev.partwise.links;

import dev.partwise.platform.db.Rows;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What both kinds of link have: an owner, a token, a password and an expiry time.
 *
 * @param password the hash
 * @param expired at the time when its row was read
 */
public record LinkAccess(
        long seq,
        String id,
        String token,
        String owner,
        @Nullable String password,
        boolean revoked,
        Instant createdAt,
        @Nullable Instant expiresAt,
        boolean expired) {
    static LinkAccess read(ResultSet row, @Nullable Instant expiresAt) throws SQLException {
        return new LinkAccess(
                row.getLong("seq"),
                row.getString("id"),
                row.getString("token"),
                row.getString("owner"),
                row.getString("password"),
                row.getInt("revoked") == 1,
                Rows.time(row, "created_at"),
                expiresAt,
                expiresAt != null && !expiresAt.isAfter(Rows.time(row, "now")));
    }
}
