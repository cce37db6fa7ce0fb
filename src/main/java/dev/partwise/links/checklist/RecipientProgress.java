package dev.partwise.links.checklist;

import dev.partwise.links.Question;
import dev.partwise.links.recipient.Recipient;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What one recipient has sent. Only files that are still stored, and were not sent back, count.
 *
 * @param lastAt when the latest of those arrived
 */
public record RecipientProgress(
        Recipient recipient, List<Item> documents, @Nullable Instant lastAt, boolean late) {

    /**
     * One document.
     *
     * @param receivedAt null while it is missing
     * @param returned the latest time that it was sent back
     */
    public record Item(
            Question document,
            @Nullable Instant receivedAt,
            boolean late,
            @Nullable Returned returned) {
        /** Why it was sent back, for as long as no other file has come. */
        public @Nullable String reason() {
            return receivedAt == null && returned != null ? returned.reason() : null;
        }
    }

    /** Files that arrived up to that time were sent back. */
    public record Returned(Instant receivedAt, String reason) {}

    public List<Question> missing() {
        return documents.stream()
                .filter(item -> item.document().required() && item.receivedAt() == null)
                .map(Item::document)
                .toList();
    }

    public boolean isComplete() {
        return lastAt != null && missing().isEmpty();
    }

    public String status() {
        return lastAt == null ? "waiting" : isComplete() ? "complete" : "partial";
    }

    public Optional<Item> item(@Nullable String document) {
        return documents.stream()
                .filter(item -> item.document().name().equals(document))
                .findFirst();
    }

    /** Whether a file that arrived in this field at this time has been sent back. */
    public boolean isReturned(@Nullable String field, Instant receivedAt) {
        return item(field)
                .map(Item::returned)
                .filter(returned -> !receivedAt.isAfter(returned.receivedAt()))
                .isPresent();
    }
}
