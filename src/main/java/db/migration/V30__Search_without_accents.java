package db.migration;

import dev.partwise.files.tree.Names;
import java.sql.SQLException;
import java.util.List;
import org.flywaydb.core.api.migration.BaseJavaMigration;
import org.flywaydb.core.api.migration.Context;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** Takes the accents out of the names that a search looks at, and tells SQLite's index of those that change. */
public final class V30__Search_without_accents extends BaseJavaMigration {
    private static final int BATCH = 1000;

    private record Key(long id, String folded) {}

    @Override
    public void migrate(Context context) throws SQLException {
        JdbcTemplate jdbc = new JdbcTemplate(new SingleConnectionDataSource(context.getConnection(), true));
        boolean sqlite = context.getConnection().getMetaData().getURL().startsWith("jdbc:sqlite:");
        List<Key> batch = after(jdbc, Long.MIN_VALUE);
        while (!batch.isEmpty()) {
            List<Object[]> changed = batch.stream()
                    .filter(key -> !Names.withoutAccents(key.folded()).equals(key.folded()))
                    .map(key -> new Object[] {Names.withoutAccents(key.folded()), key.id()})
                    .toList();
            jdbc.batchUpdate("update entries set folded = ? where id = ?", changed);
            if (sqlite) {
                jdbc.batchUpdate("""
                        insert or replace into file_trigrams (rowid, folded)
                        select seq, ? from files where entry = ? and seq <= (select seq from search_progress)
                        """, changed);
            }
            batch = after(jdbc, batch.get(batch.size() - 1).id());
        }
    }

    private static List<Key> after(JdbcTemplate jdbc, long id) {
        return jdbc.query(
                "select id, folded from entries where id > ? order by id limit " + BATCH,
                (row, n) -> new Key(row.getLong(1), row.getString(2)),
                id);
    }
}
