package dev.partwise.links.recipient;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A mail about a link that waits to be sent. It holds only ids, and its text is written when it goes out. The component
 * names are stored as JSON.
 *
 * @param account the one against whose daily limit it counts
 * @param recipientId null for a notification of downloads
 * @param items the uploads of a receipt, the document that was sent back, or the recipients who have downloaded
 */
public record Letter(
        Type type,
        String linkId,
        String to,
        String account,
        @Nullable String recipientId,
        List<String> items) {
    private static final int MAX_ITEMS = RecipientRows.MAX + 1;

    /** These are stored by name. */
    public enum Type {
        INVITATION,
        REMINDER,
        RECEIPT,
        RETURNED,
        DOWNLOADED
    }

    /** The recipient must have an address. */
    public static Letter to(Recipient recipient, Type type, List<String> items) {
        return new Letter(
                type,
                recipient.linkId(),
                requireNonNull(recipient.email()),
                recipient.addedBy(),
                recipient.id(),
                items);
    }

    public Letter after(Letter earlier) {
        return new Letter(
                type,
                linkId,
                to,
                account,
                recipientId,
                Stream.concat(earlier.items.stream(), items.stream())
                        .limit(MAX_ITEMS)
                        .toList());
    }
}
