package dev.partwise.upload.resumable;

import dev.partwise.files.removal.Purger;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.LinkRef;
import dev.partwise.platform.io.Memory;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** An account's unfinished uploads, which count against its quota. Includes those begun through its links. */
@Component
public final class UnfinishedUploads {
    private static final Pattern CURSOR = Pattern.compile("(\\d{1,18})-(\\w{1,64})");

    private final Database db;
    private final ResumableRows rows;
    private final Purger purger;

    /**
     * An unfinished upload as the API shows it.
     *
     * @param path as the client sent it
     * @param size null until the client declares it
     */
    public record View(
            String id,
            String path,
            @Nullable Long size,
            long received,
            Instant expiresAt,
            @Nullable LinkRef request) {}

    UnfinishedUploads(Database db, ResumableRows rows, Purger purger) {
        this.db = db;
        this.rows = rows;
        this.purger = purger;
    }

    /** Newest first. */
    public Paging.Page<View> list(String owner, @Nullable Integer limit, @Nullable String cursor) {
        int size = Paging.of(limit, null).limit();
        Matcher after = CURSOR.matcher(cursor == null || cursor.isEmpty() ? "9".repeat(18) + "-z" : cursor);
        if (!after.matches()) {
            throw Paging.invalidCursor(String.valueOf(cursor));
        }
        List<Map.Entry<Long, String>> keys = db.sql(
                        """
    select created_at, id from resumables
    where owner = ? and upload_id is null and expires_at > ? and (created_at, id) < (?, ?)
    order by created_at desc, id desc limit ?
    """, owner, db.millis(), Long.parseLong(after.group(1)), after.group(2), size + 1)
                .query((row, n) -> Map.entry(row.getLong(1), row.getString(2)))
                .list();
        // Rows are loaded one by one, since their metadata can be large.
        List<View> views = keys.stream()
                .limit(size)
                .flatMap(key -> rows.find(key.getValue()).stream())
                .map(UnfinishedUploads::view)
                .toList();
        return new Paging.Page<>(
                views,
                keys.size() > size
                        ? keys.get(size - 1).getKey() + "-" + keys.get(size - 1).getValue()
                        : null);
    }

    private static View view(Resumable upload) {
        String path = upload.description().path();
        Memory.current().reserveAtMost(Memory.PER_PART + 4L * path.length());
        return new View(
                upload.id(),
                path,
                upload.length(),
                upload.received(),
                upload.expiresAt(),
                upload.sender().link());
    }

    /** Removes the upload. The sender's next request gets 404. */
    public void discard(String owner, String id) {
        if (rows.find(id)
                .filter(upload -> upload.sender().owner().equals(owner) && upload.uploadId() == null)
                .isEmpty()) {
            throw ErrorCode.NOT_FOUND.problem("There is no unfinished upload " + Problem.quote(id)
                    + ". It may have been finished or have expired.");
        }
        rows.remove(id);
        purger.purge();
    }

    public void discardAllOfLink(String owner, String linkId) {
        discardAll(owner, "link_id", linkId);
    }

    public void discardAllOfRecipient(String owner, String recipientId) {
        discardAll(owner, "recipient_id", recipientId);
    }

    private void discardAll(String owner, String column, String id) {
        db.updateFor(
                owner,
                "update resumables set expires_at = 0 where owner = ? and upload_id is null and " + column + " = ?",
                owner,
                id);
        rows.removeExpired();
        purger.purge();
    }
}
