package dev.partwise.files.search;

import dev.partwise.platform.db.Database;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** The trigram index of the files' names on SQLite. PostgreSQL maintains its own. */
@Component
public final class NameIndex {
    private static final int BATCH = 2000;
    private static final int MOST_TRIGRAMS = 24;

    private final Database db;

    NameIndex(Database db) {
        this.db = db;
    }

    /** An FTS5 query for names that have the trigrams of all these texts. Empty if the index cannot help. */
    String queryFor(List<String> texts) {
        return texts.stream().flatMap(this::trigrams).collect(Collectors.joining(" AND "));
    }

    private Stream<String> trigrams(String text) {
        int[] letters = text.codePoints().toArray();
        int count = db.isPostgres() ? 0 : letters.length - 2;
        return IntStream.iterate(0, i -> i < count, i -> i + count / MOST_TRIGRAMS + 1)
                .mapToObj(i -> '"' + new String(letters, i, 3).replace("\"", "\"\"") + '"');
    }

    /** The sequence number of the last file in the index. */
    long indexedUpTo() {
        return db.sql("select seq from search_progress")
                .query((row, n) -> row.getLong(1))
                .single();
    }

    /** Indexes new files in bulk, which is far cheaper than in each upload. */
    public void indexNewFiles() {
        while (!db.isPostgres() && db.exists("select 1 from files where seq > ? limit 1", indexedUpTo())) {
            db.write(() -> {
                long from = indexedUpTo();
                db.sql("""
                        update search_progress
                        set seq = coalesce(
                            (select max(seq) from (select seq from files where seq > ? order by seq limit ?)), seq)
                        """, from, BATCH).update();
                return db.sql("""
                        insert into file_trigrams (rowid, folded)
                        select f.seq, coalesce(e.folded, '') from files f left join entries e on e.id = f.entry
                        where f.seq > ? and f.seq <= ?
                        """, from, indexedUpTo()).update();
            });
        }
    }
}
