package dev.partwise.files.tree;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.db.Rows;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A folder, or a file name in a folder together with its versions. A move keeps its id.
 *
 * @param given the name that it asked for, if that was taken
 * @param number the number that was then added to its name, or else 0
 * @param movedAt when it was last moved, renamed or restored, in milliseconds, or else 0
 */
public record Entry(
        long id,
        long parent,
        Kind kind,
        String name,
        @Nullable String given,
        long number,
        Instant createdAt,
        long movedAt,
        History history) {

    /** Only an account's own file can have more than one version. */
    public enum Kind {
        FOLDER,
        /** A folder that a request link or an S3 key made. It is removed when expiry or an S3 delete empties it. */
        IMPLIED_FOLDER,
        OWN,
        RECEIVED;

        public static Kind of(StoredFile file) {
            return file.request() == null ? OWN : RECEIVED;
        }

        boolean isFolder() {
            return this == FOLDER || this == IMPLIED_FOLDER;
        }
    }

    /** The version that was last made current, and when it and the one before it were stored, in milliseconds. */
    public record History(long lastVersion, long storedAt, long previousAt) {
        static final History NONE = new History(0, 0, 0);

        /** Commits are not always in the order of their times, so the earlier times can be the later ones. */
        History next(Instant time) {
            return new History(lastVersion + 1, time.toEpochMilli(), Math.max(storedAt, previousAt));
        }

        History upTo(long version) {
            return new History(version, storedAt, previousAt);
        }
    }

    static Entry top(long id) {
        return create(id, 0, Kind.FOLDER, "", Instant.EPOCH);
    }

    static Entry create(long id, long parent, Kind kind, String name, Instant time) {
        return new Entry(id, parent, kind, name, null, 0, time, 0, History.NONE);
    }

    public boolean isFolder() {
        return kind.isFolder();
    }

    public boolean isTop() {
        return parent == 0;
    }

    Entry movedTo(long otherParent, String otherName, Instant time) {
        return new Entry(id, otherParent, kind, otherName, null, 0, createdAt, time.toEpochMilli(), history);
    }

    Entry numbered(long otherNumber) {
        return new Entry(
                id,
                parent,
                kind,
                Names.numbered(wanted(), otherNumber, !isFolder()),
                wanted(),
                otherNumber,
                createdAt,
                movedAt,
                history);
    }

    Entry with(History otherHistory) {
        return new Entry(id, parent, kind, name, given, number, createdAt, movedAt, otherHistory);
    }

    Entry kept() {
        return new Entry(id, parent, Kind.FOLDER, name, given, number, createdAt, movedAt, history);
    }

    Entry touched(Instant time) {
        return new Entry(id, parent, kind, name, given, number, createdAt, time.toEpochMilli(), history);
    }

    /** The name that it would have without a clash. */
    String wanted() {
        return given == null ? name : given;
    }

    static Entry read(ResultSet row, int number) throws SQLException {
        Kind folder = row.getInt("kept") == 1 ? Kind.FOLDER : Kind.IMPLIED_FOLDER;
        Kind file = row.getInt("received") == 1 ? Kind.RECEIVED : Kind.OWN;
        return new Entry(
                row.getLong("entry_id"),
                row.getLong("parent"),
                row.getInt("is_file") == 0 ? folder : file,
                row.getString("name"),
                row.getString("given"),
                row.getLong("number"),
                Rows.time(row, "entered_at"),
                row.getLong("moved_at"),
                new History(row.getLong("last_version"), row.getLong("stored_at"), row.getLong("previous_at")));
    }
}
