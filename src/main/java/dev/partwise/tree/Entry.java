package dev.partwise.tree;

import dev.partwise.db.Rows;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A folder, or a name in a folder with the files that are its versions. Its id stays when it is moved.
 *
 * @param given the name that it came with, if that was taken and it got a number
 */
public record Entry(
        long id,
        long parent,
        Kind kind,
        String name,
        @Nullable String given,
        Instant createdAt) {
    /** Only an account's own file can have more than one version. */
    public enum Kind {
        FOLDER,
        OWN,
        RECEIVED;

        static Kind of(boolean received) {
            return received ? RECEIVED : OWN;
        }
    }

    static Entry top(long id) {
        return new Entry(id, 0, Kind.FOLDER, "", null, Instant.EPOCH);
    }

    public boolean isFolder() {
        return kind == Kind.FOLDER;
    }

    public boolean isTop() {
        return parent == 0;
    }

    /** The name that it would have if no other were in the way. */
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
                Rows.time(row, "entered_at"));
    }
}
