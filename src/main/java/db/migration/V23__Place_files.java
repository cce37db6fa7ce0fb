package db.migration;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.tree.Names;
import dev.partwise.platform.text.CaseFolding;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.flywaydb.core.api.migration.BaseJavaMigration;
import org.flywaydb.core.api.migration.Context;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/**
 * Puts every file into the folder tree, which earlier formats filled in later or not at all. A released migration never
 * changes, so this has its own copy of the rules for names that are taken.
 */
public final class V23__Place_files extends BaseJavaMigration {
    @Override
    public void migrate(Context context) {
        new Upgrade(new JdbcTemplate(new SingleConnectionDataSource(context.getConnection(), true))).run();
    }

    private static final class Upgrade {
        private static final int BATCH = 1000;
        private static final int ID_BITS = 40;

        private final JdbcTemplate jdbc;
        private final Map<String, Long> folders = new HashMap<>();
        private long lastId;

        private record File(long seq, String path, boolean received, long createdAt) {}

        private record Holder(long id, boolean received, String given) {}

        Upgrade(JdbcTemplate jdbc) {
            this.jdbc = jdbc;
        }

        void run() {
            removeEmptied();
            giveBackNames();
            jdbc.update(
                    "insert into trees (owner) select distinct owner from files where owner not in (select owner from trees)");
            jdbc.query("select owner from trees", (row, n) -> row.getString(1)).forEach(this::placeFilesOf);
            writeKeys();
            // A path can now mean an older file than before, which a cache's later date must not validate.
            jdbc.update("delete from removals");
            jdbc.update(
                    "insert into removals (owner, removed_at) select owner, ? from trees", System.currentTimeMillis());
        }

        /** What the indexer of format 2 had yet to do for deleted files. */
        private void removeEmptied() {
            int removed;
            do {
                removed = jdbc.update("""
                        delete from entries where (kept = 0 or is_file = 1)
                          and not exists (select 1 from versions v where v.entry = entries.id)
                          and not exists (select 1 from entries child where child.parent = entries.id)
                        """);
            } while (removed > 0);
        }

        /** Takes the number from a file that got it because of a folder, and from a folder that got it because of a file. */
        private void giveBackNames() {
            jdbc.update("""
                    update entries set name = given, given = null, number = 0
                    where given is not null
                      and (received = 0 or exists (
                        select 1 from entries d where d.parent = entries.parent and d.is_file = 0 and d.name = entries.given))
                      and not exists (
                        select 1 from entries o
                        where o.parent = entries.parent and o.is_file = entries.is_file and o.name = entries.given)
                      and id = (
                        select o.id from entries o
                        where o.parent = entries.parent and o.is_file = entries.is_file and o.given = entries.given
                        order by o.received, o.number limit 1)
                    """);
        }

        private void placeFilesOf(String owner) {
            long top = number("select seq from trees where owner = ?", owner) << ID_BITS;
            lastId = Math.max(top, number("select last_id from trees where owner = ?", owner));
            for (List<File> files = unplaced(owner, 0);
                    !files.isEmpty();
                    files = unplaced(owner, files.get(files.size() - 1).seq())) {
                folders.clear();
                List<Object[]> versions = new ArrayList<>();
                files.forEach(file -> versions.add(new Object[] {file.seq(), place(top, file)}));
                jdbc.batchUpdate("insert into versions (file_seq, entry) values (?, ?)", versions);
            }
            jdbc.update("update trees set last_id = ? where owner = ?", lastId, owner);
        }

        /** The files of a removed account have lost their places, and get new ones until they are swept. */
        private List<File> unplaced(String owner, long after) {
            return jdbc.query(
                    """
                    select f.seq, f.path, u.link_id is not null, u.created_at
                    from files f join uploads u on u.seq = f.upload_seq
                    where f.owner = ? and f.seq > ? and not exists (select 1 from versions where file_seq = f.seq)
                    order by f.seq limit ?
                    """,
                    (row, n) -> new File(row.getLong(1), row.getString(2), row.getBoolean(3), row.getLong(4)),
                    owner,
                    after,
                    BATCH);
        }

        private long place(long top, File file) {
            List<String> names = Names.of(file.path(), file.received());
            long folder = top;
            for (String name : names.subList(0, names.size() - 1)) {
                long parent = folder;
                folder = folders.computeIfAbsent(
                        parent + "/" + name,
                        key -> holder(parent, 0, name).map(Holder::id).orElseGet(() -> insert(parent, 0, name, file)));
            }
            String name = names.get(names.size() - 1);
            Holder holder = holder(folder, 1, name).orElse(null);
            if (holder == null) {
                return insert(folder, 1, name, file);
            }
            if (file.received()) {
                // The name is a placeholder that no path can have.
                return giveNumber(insert(folder, 1, "/", file), folder, name);
            }
            if (!holder.received()) {
                return holder.id();
            }
            giveNumber(holder.id(), folder, holder.given());
            return insert(folder, 1, name, file);
        }

        private Optional<Holder> holder(long parent, int isFile, String name) {
            return jdbc
                    .query(
                            "select id, received, coalesce(given, name) from entries where parent = ? and is_file = ? and name = ?",
                            (row, n) -> new Holder(row.getLong(1), row.getInt(2) == 1, row.getString(3)),
                            parent,
                            isFile,
                            name)
                    .stream()
                    .findFirst();
        }

        private long insert(long parent, int isFile, String name, File file) {
            jdbc.update(
                    "insert into entries (id, parent, is_file, received, name, folded, created_at) values (?, ?, ?, ?, ?, '', ?)",
                    ++lastId,
                    parent,
                    isFile,
                    file.received() ? isFile : 0,
                    name,
                    file.createdAt());
            return lastId;
        }

        private long giveNumber(long id, long parent, String given) {
            long number = number(
                    "select coalesce(max(number), 1) from entries where parent = ? and is_file = 1 and given = ?",
                    parent,
                    given);
            String name;
            do {
                name = Names.numbered(given, ++number, true);
            } while (holder(parent, 1, name).isPresent());
            jdbc.update("update entries set name = ?, given = ?, number = ? where id = ?", name, given, number, id);
            return id;
        }

        private void writeKeys() {
            for (List<Object[]> rows = keysAfter(0);
                    !rows.isEmpty();
                    rows = keysAfter((Long) rows.get(rows.size() - 1)[2])) {
                jdbc.batchUpdate("update entries set folded = ?, sort_key = ? where id = ?", rows);
            }
        }

        private List<Object[]> keysAfter(long id) {
            return jdbc.query(
                    "select name, id from entries where id > ? order by id limit ?",
                    (row, n) -> new Object[] {
                        CaseFolding.fold(row.getString(1)), Names.sortKey(row.getString(1)), row.getLong(2)
                    },
                    id,
                    BATCH);
        }

        private long number(String query, Object... values) {
            return requireNonNull(jdbc.queryForObject(query, Long.class, values));
        }
    }
}
