package dev.partwise.links.recipient;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.db.Rows;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import org.apache.commons.lang3.ObjectUtils;
import org.jspecify.annotations.Nullable;

/**
 * Someone who has a personal URL for a link.
 *
 * @param folder the name of their own folder, which is empty for a share
 * @param addedBy the account against whose daily limit their mail counts
 * @param baseUrl the URL at which that account reached the service
 * @param invited whether their URL has been mailed to them
 */
public record Recipient(
        long seq,
        String id,
        String linkId,
        String token,
        Contact contact,
        String folder,
        String addedBy,
        String baseUrl,
        boolean invited,
        boolean removed,
        Reminded reminded,
        @Nullable Instant downloadedAt) {

    /**
     * The reminders to their address.
     *
     * @param queuedAt when the latest one was due to be sent
     */
    public record Reminded(
            boolean stopped,
            @Nullable Instant queuedAt,
            @Nullable Instant sentAt) {
        private static final Duration GAP = Duration.ofDays(1);

        /** The earliest time for which another reminder can be queued. */
        public Instant nextAllowed() {
            return requireNonNull(ObjectUtils.max(queuedAt, sentAt, Instant.EPOCH))
                    .plus(GAP);
        }

        public boolean maySend(Instant now) {
            return !stopped && (sentAt == null || !sentAt.plus(GAP).isAfter(now));
        }
    }

    public String name() {
        return contact.name();
    }

    public @Nullable String email() {
        return contact.email();
    }

    static Recipient read(ResultSet row, int number) throws SQLException {
        return new Recipient(
                row.getLong("seq"),
                row.getString("id"),
                row.getString("link_id"),
                row.getString("token"),
                new Contact(row.getString("name"), row.getString("email")),
                row.getString("folder"),
                row.getString("added_by"),
                row.getString("base_url"),
                row.getInt("invited") == 1,
                row.getInt("removed") == 1,
                new Reminded(
                        row.getInt("stopped") == 1,
                        Rows.optionalTime(row, "reminder_queued_at"),
                        Rows.optionalTime(row, "reminded_at")),
                Rows.optionalTime(row, "downloaded_at"));
    }
}
