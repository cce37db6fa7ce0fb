package dev.partwise.accounts.space;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.partwise.platform.http.Role;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A shared space, as the API shows it to one account.
 *
 * @param role null for an administrator who is not a member
 * @param quota its own, or that of the account which it counts against
 * @param countsAgainst the name of its maker, as long as it shares their quota
 */
public record Space(
        @JsonIgnore long seq,
        String id,
        String name,
        @Nullable Role role,
        long used,
        @Nullable Long quota,
        @Nullable String countsAgainst,
        Instant createdAt) {}
