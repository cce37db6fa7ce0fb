package dev.partwise.files.catalog;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Reads which visible files have come from a link's recipients. A file that was saved over one of them counts too. */
@Component
public final class RecipientFiles {
    private static final String FILES = Stream.of("f.upload_seq", "f.continues")
            .map(column -> "select u.recipient_id, u.created_at, f.seq, f.id, f.field,"
                    + " case when f.upload_seq = u.seq then f.sent_path end as sent_path"
                    + " from uploads u join files f on " + column
                    + " = u.seq where u.recipient_id in (:recipients) and "
                    + Visibility.FILE)
            .collect(Collectors.joining(" union all ", "(", ") sent"));

    private final Database db;

    /**
     * One file.
     *
     * @param sentPath null if the file is not the one that was sent, but was saved over it
     */
    public record Sent(
            String fileId, @Nullable String field, @Nullable String sentPath, Instant receivedAt) {}

    RecipientFiles(Database db) {
        this.db = db;
    }

    /** For each recipient who has files: when the latest arrived, by field. Fields that are not listed count as "". */
    public Map<String, Map<String, Instant>> latest(List<String> recipients, List<String> fields) {
        Map<String, Map<String, Instant>> latest = new HashMap<>();
        db.sql("select recipient_id, case when field in (:fields) then field else '' end, max(created_at) from " + FILES
                        + " group by 1, 2")
                .param("recipients", recipients)
                .param("fields", fields.isEmpty() ? List.of("") : fields)
                .param("now", db.millis())
                .query(row -> {
                    latest.computeIfAbsent(row.getString(1), recipient -> new HashMap<>())
                            .put(row.getString(2), Instant.ofEpochMilli(row.getLong(3)));
                });
        return latest;
    }

    /** Newest first. */
    public List<Sent> list(String recipient, int limit) {
        return db.sql("select * from " + FILES + " order by created_at desc, seq limit :limit")
                .param("recipients", List.of(recipient))
                .param("now", db.millis())
                .param("limit", limit)
                .query((row, n) -> new Sent(
                        row.getString("id"),
                        row.getString("field"),
                        row.getString("sent_path"),
                        Rows.time(row, "created_at")))
                .list();
    }

    /** The id of the recipient's newest visible upload. */
    public Optional<String> lastUpload(String recipient) {
        return db.sql("select id from uploads u where recipient_id = :recipient and " + Visibility.UPLOAD
                        + " order by seq desc limit 1")
                .param("recipient", recipient)
                .param("now", db.millis())
                .query((row, n) -> row.getString(1))
                .optional();
    }

    /** A condition that the recipient with this id, an SQL expression, has an upload. One in the trash counts. */
    public static String anyOf(String recipient) {
        return "exists (select 1 from uploads where recipient_id = " + recipient + ")";
    }
}
