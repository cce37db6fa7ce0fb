package dev.partwise.files.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.text.FilePaths;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.springframework.stereotype.Component;

/** Lists a folder in the byte order of object keys, in which a folder's name ends in a slash. A batch is a range of an index. */
@Component
public final class KeyOrder {
    /** The order of texts by their UTF-8 bytes, which is not that of their UTF-16 characters. */
    public static final Comparator<String> BYTES =
            (a, b) -> Arrays.compareUnsigned(a.getBytes(UTF_8), b.getBytes(UTF_8));

    private final Database db;

    /**
     * A file or a subfolder.
     *
     * @param hasFile whether it is a folder with a file directly in it
     */
    public record Child(Item item, boolean hasFile) {
        public String key() {
            return item.entry().name() + (item.isFolder() ? "/" : "");
        }
    }

    KeyOrder(Database db) {
        this.db = db;
    }

    /** Up to that many children whose keys are not before {@code from}. */
    public List<Child> children(Item folder, String from, int limit) {
        String file = "e.name" + db.bytewise();
        String subfolder = "(p.name || '/')" + db.bytewise();
        String query = Listing.COLUMNS + """
                , e.has_file from (
                    select * from (select e.*, %1$s as newest, 0 as has_file from entries e
                        where e.parent = :parent and e.is_file = 1 and %2$s >= :from and %1$s is not null order by %2$s limit :limit) a
                    union all
                    select * from (select p.*, cast(null as bigint) as newest,
                            coalesce((select 1 from entries e where e.parent = p.id and e.is_file = 1 and %1$s is not null limit 1), 0) as has_file
                        from entries p where p.parent = :parent and p.is_file = 0 and %3$s >= :from order by %3$s limit :limit) b) e
                left join files f on f.seq = e.newest left join uploads u on u.seq = f.upload_seq
                order by (e.name || case when e.is_file = 0 then '/' else '' end)%4$s limit :limit
                """.formatted(Listing.CURRENT, file, subfolder, db.bytewise());
        return db.sql(query)
                // PostgreSQL refuses a NUL, and no name has a control character.
                .params(Map.of(
                        "parent",
                        folder.entry().id(),
                        "from",
                        from.replace('\0', '\1'),
                        "limit",
                        limit,
                        "now",
                        db.millis()))
                .query((row, n) -> {
                    Entry entry = Entry.read(row, n);
                    String path = FilePaths.join(folder.path(), entry.name());
                    Memory.current().reserveAtMost(Memory.PER_PART + 4L * path.length());
                    return new Child(
                            entry.isFolder() ? Item.folder(entry, path) : Item.read(row, entry, path),
                            row.getInt("has_file") == 1);
                })
                .list();
    }

    /** Up to that many subfolders whose keys are not before {@code from}. */
    public List<Item> folders(Item folder, String from, int limit) {
        String key = "(e.name || '/')" + db.bytewise();
        return db.sql(
                        "select " + Entries.COLUMNS + " from entries e where e.parent = ? and e.is_file = 0 and " + key
                                + " >= ? order by " + key + " limit ?",
                        folder.entry().id(),
                        from.replace('\0', '\1'),
                        limit)
                .query((row, n) -> {
                    Memory.current().reserveAtMost(Memory.PER_PART);
                    return Item.folder(Entry.read(row, n), FilePaths.join(folder.path(), row.getString("name")));
                })
                .list();
    }
}
