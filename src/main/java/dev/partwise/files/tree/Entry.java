package dev.partwise.files.tree;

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
 */
public record Entry(
        long id,
        long parent,
        Kind kind,
        String name,
        @Nullable String given,
        long number,
        Instant createdAt) {
    /** Only an account's own file can have more than one version. */
    public enum Kind {
        FOLDER,
        OWN,
        RECEIVED;

        static Kind of(boolean received) {
            return received ? RECEIVED : OWN;
        }

        /** A received file must not be mistaken for the owner's, so the owner's file takes its name. */
        boolean displaces(Kind holder) {
            return this == OWN && holder == RECEIVED;
        }
    }

    static Entry top(long id) {
        return new Entry(id, 0, Kind.FOLDER, "", null, 0, Instant.EPOCH);
    }

    public boolean isFolder() {
        return kind == Kind.FOLDER;
    }

    public boolean isTop() {
        return parent == 0;
    }

    /** An entry whose name has no number added. */
    static Entry plain(long id, long parent, Kind kind, String name, Instant createdAt) {
        return new Entry(id, parent, kind, name, null, 0, createdAt);
    }

    /** The name that it would have without a clash. */
    String wanted() {
        return given == null ? name : given;
    }

    static Entry read(ResultSet row, int number) throws SQLException {
        return new Entry(
                row.getLong("entry_id"),
                row.getLong("parent"),
                row.getInt("is_file") == 0 ? Kind.FOLDER : Kind.of(row.getInt("received") == 1),
                row.getString("name"),
                row.getString("given"),
                row.getLong("number"),
                Rows.time(row, "entered_at"));
    }
}
