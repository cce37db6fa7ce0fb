package dev.partwise.files.removal;

import dev.partwise.platform.db.Rows;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import org.apache.commons.lang3.ObjectUtils;
import org.jspecify.annotations.Nullable;

/**
 * Something that was deleted in one step: a file, a folder with all that was in it, or an upload.
 *
 * @param entry the id of its entry, or null for single versions and uploads
 * @param size of its files with their versions
 */
public record TrashItem(
        long seq,
        String id,
        Kind kind,
        String path,
        @Nullable Long entry,
        long size,
        Instant deletedAt,
        Instant keptUntil,
        Disposal disposal) {

    public enum Kind {
        FILE,
        FOLDER,
        UPLOAD
    }

    /** An item as the API shows it. */
    public record View(String id, String kind, String path, long size, Instant deletedAt, Instant purgeAt) {}

    public View view(Duration keepFor) {
        return new View(
                id,
                kind.name().toLowerCase(Locale.ROOT),
                path,
                size,
                deletedAt,
                ObjectUtils.max(deletedAt.plus(keepFor), keptUntil));
    }

    TrashItem at(String otherPath) {
        return new TrashItem(seq, id, kind, otherPath, entry, size, deletedAt, keptUntil, disposal);
    }

    static TrashItem read(ResultSet row, int number) throws SQLException {
        return new TrashItem(
                row.getLong("seq"),
                row.getString("id"),
                Kind.valueOf(row.getString("kind")),
                row.getString("folder") + row.getString("name"),
                Rows.optionalLong(row, "entry"),
                row.getLong("size"),
                Rows.time(row, "deleted_at"),
                Rows.time(row, "kept_until"),
                Disposal.valueOf(row.getString("disposal")));
    }
}
