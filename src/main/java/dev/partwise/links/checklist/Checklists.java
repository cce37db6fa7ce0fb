package dev.partwise.links.checklist;

import dev.partwise.files.catalog.RecipientFiles;
import dev.partwise.links.Deadline;
import dev.partwise.links.FileRequest;
import dev.partwise.links.Question;
import dev.partwise.links.recipient.Recipient;
import dev.partwise.links.recipient.RecipientRows;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.ObjectUtils;
import org.springframework.stereotype.Component;

/** Compares what recipients have sent with the documents that their link asks for. Nothing of it is stored. */
@Component
public final class Checklists {
    private static final int BATCH = 500;

    private final Database db;
    private final RecipientRows recipients;
    private final RecipientFiles files;

    /** How many of a link's recipients are complete. */
    public record Summary(long complete, int total) {
        public static Summary of(List<RecipientProgress> all) {
            return new Summary(
                    all.stream().filter(RecipientProgress::isComplete).count(), all.size());
        }
    }

    Checklists(Database db, RecipientRows recipients, RecipientFiles files) {
        this.db = db;
        this.recipients = recipients;
        this.files = files;
    }

    public List<RecipientProgress> all(FileRequest link) {
        return of(link, recipients.of(link.id()));
    }

    public RecipientProgress of(FileRequest link, Recipient recipient) {
        return of(link, List.of(recipient)).get(0);
    }

    public List<RecipientProgress> of(FileRequest link, List<Recipient> people) {
        return of(link.documents(), link.deadline(), people);
    }

    public List<RecipientProgress> of(List<Question> documents, Deadline deadline, List<Recipient> people) {
        List<RecipientProgress> all = new ArrayList<>();
        for (int from = 0; from < people.size(); from += BATCH) {
            List<Recipient> batch = people.subList(from, Math.min(people.size(), from + BATCH));
            List<String> ids = batch.stream().map(Recipient::id).toList();
            var latest =
                    files.latest(ids, documents.stream().map(Question::name).toList());
            var returned = returned(ids);
            for (Recipient recipient : batch) {
                all.add(progress(
                        recipient,
                        documents,
                        deadline,
                        latest.getOrDefault(recipient.id(), Map.of()),
                        returned.getOrDefault(recipient.id(), Map.of())));
            }
        }
        return all;
    }

    private static RecipientProgress progress(
            Recipient recipient,
            List<Question> documents,
            Deadline deadline,
            Map<String, Instant> latest,
            Map<String, RecipientProgress.Returned> returned) {
        Instant lastAt = latest.get("");
        List<RecipientProgress.Item> items = new ArrayList<>();
        for (Question document : documents) {
            RecipientProgress.Returned back = returned.get(document.name());
            Instant received = latest.get(document.name());
            if (received != null && back != null && !received.isAfter(back.receivedAt())) {
                received = null;
            }
            items.add(new RecipientProgress.Item(
                    document, received, received != null && deadline.isLate(received), back));
            lastAt = ObjectUtils.max(lastAt, received);
        }
        return new RecipientProgress(recipient, items, lastAt, lastAt != null && deadline.isLate(lastAt));
    }

    private Map<String, Map<String, RecipientProgress.Returned>> returned(List<String> ids) {
        Map<String, Map<String, RecipientProgress.Returned>> returned = new HashMap<>();
        db.sql("select * from returned_documents where recipient_id in (:ids)")
                .param("ids", ids)
                .query(row -> {
                    returned.computeIfAbsent(row.getString("recipient_id"), id -> new HashMap<>())
                            .put(
                                    row.getString("document"),
                                    new RecipientProgress.Returned(
                                            Rows.time(row, "received_at"), row.getString("reason")));
                });
        return returned;
    }

    /** In a transaction: the files that have arrived for this document no longer count. */
    void markReturned(Recipient recipient, String document, RecipientProgress.Returned returned) {
        db.sql("""
                insert into returned_documents (recipient_id, document, received_at, reason) values (?, ?, ?, ?)
                on conflict (recipient_id, document) do update set received_at = excluded.received_at, reason = excluded.reason
                """, recipient.id(), document, returned.receivedAt().toEpochMilli(), returned.reason())
                .update();
    }
}
