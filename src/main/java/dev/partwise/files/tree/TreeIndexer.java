package dev.partwise.files.tree;

import dev.partwise.platform.db.Database;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * Brings an account's tree up to date with its files. Uploads and deletes do not touch the tree, which keeps their
 * transactions short. Every use of the tree catches up first, and the sweeper keeps the backlog small.
 */
@Component
public final class TreeIndexer {
    private static final int BATCH = 1000;

    private final Database db;
    private final Entries entries;

    private record Unindexed(long seq, NameAllocator.NewFile newFile, Instant createdAt, boolean placed) {}

    public TreeIndexer(Database db, Entries entries) {
        this.db = db;
        this.entries = entries;
    }

    private static String isBehind(String owner) {
        return "(select max(seq) from files where owner = " + owner
                + ") > coalesce((select filed from trees where owner = " + owner + "), 0)";
    }

    public void catchUpAll() {
        // It steps through the index from one owner to the next, where "distinct" would read every file.
        db.sql("""
                        with recursive owners (account) as (
                          select min(owner) from files
                          union all select (select min(owner) from files where owner > account) from owners where account is not null)
                        select account from owners where %s union select owner from departed
                        """.formatted(isBehind("account")))
                .query((row, n) -> row.getString(1))
                .list()
                .forEach(this::catchUp);
    }

    /** Uses short transactions, so that uploads can go on meanwhile. It stops after a batch that was not full. */
    void catchUp(String owner) {
        boolean more = isPending(owner);
        while (more) {
            more = db.write(owner, () -> step(owner));
        }
    }

    /** Catches up inside the current transaction. */
    void finish(String owner) {
        boolean more = isPending(owner);
        while (more) {
            more = step(owner);
        }
    }

    private boolean isPending(String owner) {
        String query = "select 1 where " + isBehind("?") + " or exists (select 1 from departed where owner = ?)";
        return db.exists(query, owner, owner, owner);
    }

    /** Handles deleted files first, since they free names. Returns whether there may be more to do. */
    private boolean step(String owner) {
        return removeDeleted(owner) == BATCH || indexNew(owner) == BATCH;
    }

    private int removeDeleted(String owner) {
        List<Long> files = db.sql("""
                delete from departed where owner = :owner
                and file_seq in (select file_seq from departed where owner = :owner order by file_seq limit :limit)
                returning file_seq
                """)
                .param("owner", owner)
                .param("limit", BATCH)
                .query((row, n) -> row.getLong(1))
                .list();
        if (!files.isEmpty()) {
            entries.prune(db.sql("delete from versions where file_seq in (:files) returning entry")
                    .param("files", files)
                    .query((row, n) -> row.getLong(1))
                    .set());
        }
        return files.size();
    }

    /** An account's files are numbered in commit order, so none can appear later below trees.filed. */
    private int indexNew(String owner) {
        List<Unindexed> files = db.sql("""
                select f.seq, f.path, u.link_id is not null, u.created_at, exists (select 1 from versions where file_seq = f.seq)
                from (select seq, path, upload_seq from files
                      where owner = :owner and seq > coalesce((select filed from trees where owner = :owner), 0)
                      order by owner, seq limit :limit) f
                join uploads u on u.seq = f.upload_seq order by f.seq
                """)
                .param("owner", owner)
                .param("limit", BATCH)
                .query((row, n) -> new Unindexed(
                        row.getLong(1),
                        new NameAllocator.NewFile(
                                Names.of(row.getString(2), row.getBoolean(3) ? Names.DEEPEST_RECEIVED : Names.DEEPEST),
                                row.getBoolean(3)),
                        Instant.ofEpochMilli(row.getLong(4)),
                        row.getBoolean(5)))
                .list();
        if (files.isEmpty()) {
            return 0;
        }
        List<@Nullable Object[]> versions = withAllocator(owner, nameAllocator -> {
            nameAllocator.prefetch(files.stream().map(Unindexed::newFile).toList());
            List<@Nullable Object[]> rows = new ArrayList<>();
            for (Unindexed file : files) {
                if (!file.placed()) {
                    rows.add(new Object[] {
                        file.seq(),
                        nameAllocator.place(file.newFile(), file.createdAt()).id()
                    });
                }
            }
            return rows;
        });
        db.updateRows("insert into versions (file_seq, entry) values %s", "(?, ?)", versions);
        db.sql(
                        "update trees set filed = ? where owner = ?",
                        files.get(files.size() - 1).seq(),
                        owner)
                .update();
        return files.size();
    }

    /** Call in a transaction. Nothing else may add, move or remove entries while the work runs. */
    public <T> T withAllocator(String owner, Function<NameAllocator, T> work) {
        db.sql(
                        "insert into trees (owner) select ? where not exists (select 1 from trees where owner = ?)",
                        owner,
                        owner)
                .update();
        NameAllocator nameAllocator = db.sql("select seq, last_id from trees where owner = ?", owner)
                .query((row, n) ->
                        new NameAllocator(entries, row.getLong(1) << Entries.ID_BITS, row.getLong(2), db.now()))
                .single();
        T result = work.apply(nameAllocator);
        nameAllocator.write();
        db.sql("update trees set last_id = ? where owner = ?", nameAllocator.lastId(), owner)
                .update();
        return result;
    }
}
