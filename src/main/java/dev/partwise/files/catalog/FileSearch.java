package dev.partwise.files.catalog;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.FieldHashes;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.io.Memory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Lists the files that a filter accepts, newest first. A trigram index finds the candidates for text in a path. */
@Component
public final class FileSearch {
    private static final String SCAN = " from files f join uploads u on u.seq = f.upload_seq";
    private static final String INDEXED = """
            from file_trigrams t
            cross join files f on f.seq = t.rowid
            cross join uploads u on u.seq = f.upload_seq
            """;
    private static final int BATCH = 2000;
    private static final int CANDIDATES = 250;
    private static final int MOST_TRIGRAMS = 24;

    private final Database db;

    private record Entry(long seq, StoredFile file) {}

    FileSearch(Database db) {
        this.db = db;
    }

    public Paging.Page<StoredFile> find(String owner, FileFilter filter, Paging paging) {
        Query query = new Query(owner, filter, paging.limit() + 1);
        if (filter.uploads.isEmpty()) {
            collectByPath(query, filter.literals, paging.before());
        } else {
            query.collect(
                    filter.uploads.from() + " cross join files f" + filter.uploads.where(owner)
                            + " and f.upload_seq = u.seq",
                    "f.seq",
                    paging.before());
        }
        return paging.page(query.found, Entry::seq).map(Entry::file);
    }

    private void collectByPath(Query query, List<String> literals, long before) {
        String trigrams = db.isPostgres() ? "" : trigrams(literals);
        long indexed = trigrams.isEmpty() ? 0 : indexedUpTo();
        query.collect(SCAN + FileCatalog.VISIBLE + " and f.seq > " + indexed, "f.seq", before);
        if (indexed > 0) {
            query.values.put("trigrams", trigrams);
            query.collect(
                    INDEXED + FileCatalog.VISIBLE + " and file_trigrams match :trigrams",
                    "t.rowid",
                    Math.min(before, indexed + 1));
        }
    }

    /** An FTS5 query for paths that contain the literals' trigrams. Empty if the literals are too short. */
    private static String trigrams(List<String> literals) {
        List<String> all = literals.stream()
                .map(literal -> literal.codePoints().toArray())
                .flatMap(text -> IntStream.range(0, text.length - 2).mapToObj(i -> new String(text, i, 3)))
                .distinct()
                .toList();
        int step = all.size() / MOST_TRIGRAMS + 1;
        return IntStream.iterate(0, i -> i < all.size(), i -> i + step)
                .mapToObj(i -> '"' + all.get(i).replace("\"", "\"\"") + '"')
                .collect(Collectors.joining(" AND "));
    }

    private long indexedUpTo() {
        return db.sql("select seq from search_progress")
                .query((row, n) -> row.getLong(1))
                .single();
    }

    /** Indexes new files in bulk, which is far cheaper than in each upload. PostgreSQL does this by itself. */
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
                        select seq, folded from files
                        where seq > ? and seq <= ?
                        """, from, indexedUpTo()).update();
            });
        }
    }

    private final class Query {
        private final FileFilter filter;
        private final int wanted;
        private final StringBuilder where = new StringBuilder();
        private final Map<String, @Nullable Object> values;
        private final List<Entry> found = new ArrayList<>();
        private final Map<String, Boolean> acceptedUploads = new HashMap<>();

        Query(String owner, FileFilter filter, int wanted) {
            this.filter = filter;
            this.wanted = wanted;
            this.values = new HashMap<>(filter.values);
            values.put("owner", owner);
            values.put("link", filter.uploads.link());
            values.put("now", db.millis());
            where.append(filter.conditions);
            for (String literal : filter.literals) {
                String name = "text" + values.size();
                where.append(" and f.folded like :").append(name).append(" escape '!'");
                values.put(name, "%" + literal.replaceAll("[!%_]", "!$0") + "%");
            }
        }

        /** Reads candidates in batches until the page is full or none is left. The source ends in a where clause. */
        void collect(String source, String order, long before) {
            for (int batch = Math.min(wanted, CANDIDATES); found.size() < wanted; batch = CANDIDATES) {
                List<Entry> rows = db.sql(FileCatalog.COLUMNS + source + where + " and " + order
                                + " < :before order by " + order + " desc limit " + batch)
                        .params(values)
                        .param("before", before)
                        .query((row, n) -> new Entry(row.getLong(1), FileCatalog.file(row, n)))
                        .list();
                for (Entry entry : rows) {
                    if (found.size() < wanted && filter.accepts(entry.file()) && hasFields(entry.file())) {
                        Memory.current()
                                .reserveAtMost(
                                        Memory.PER_PART + 2 * entry.file().textSize());
                        found.add(entry);
                    }
                }
                if (rows.size() < batch) {
                    return;
                }
                before = rows.get(batch - 1).seq();
            }
        }

        private boolean hasFields(StoredFile file) {
            return filter.uploads.fields().isEmpty()
                    || acceptedUploads.computeIfAbsent(
                            file.uploadId(),
                            id -> db.sql("select fields from uploads where id = ?", id)
                                    .query((row, n) -> filter.uploads.accepts(FieldHashes.parse(row.getString(1))))
                                    .optional()
                                    .orElse(false));
        }
    }
}
