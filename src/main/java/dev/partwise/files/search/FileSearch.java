package dev.partwise.files.search;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.PathSql;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Visibility;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.FieldHashes;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.io.Memory;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * Lists the files that a filter accepts, newest first. Text in a path is either in the file's name, for which there is
 * an index, or in the name of a folder above it, whose files are then read from the tree.
 */
@Component
public final class FileSearch {
    private static final String NAMED = " and e.id = f.entry and e.folded like :needle escape '!'";
    private static final int CANDIDATES = 250;

    private final Database db;
    private final NameIndex names;
    private final Tree tree;

    private record Hit(long seq, StoredFile file) {}

    FileSearch(Database db, NameIndex names, Tree tree) {
        this.db = db;
        this.names = names;
        this.tree = tree;
    }

    public Paging.Page<StoredFile> find(String owner, FileFilter filter, Paging paging) {
        Query query = new Query(owner, filter, paging);
        String needle = filter.needle();
        if (!filter.uploads.isEmpty()) {
            query.scan(
                    filter.uploads.from() + " cross join files f" + filter.uploads.where(owner)
                            + " and f.upload_seq = u.seq and " + Visibility.outsideTrash("f"),
                    "f.seq");
        } else if (!filter.folder.isEmpty()) {
            tree.findFolder(owner, filter.folder)
                    .ifPresent(folder -> query.below("id = " + folder.entry().id()));
        } else if (needle.isEmpty()) {
            query.scan(FileCatalog.TABLES + FileCatalog.VISIBLE, "f.seq");
        } else {
            byName(query, needle);
            long top = tree.top(owner).entry().id();
            query.below("is_file = 0 and id > " + top + " and id < " + (top + (1L << PathSql.ID_BITS))
                    + " and folded like :needle escape '!'");
        }
        return paging.page(List.copyOf(query.found.values()), Hit::seq).map(Hit::file);
    }

    private void byName(Query query, String needle) {
        String trigrams = names.queryFor(needle);
        long indexed = trigrams.isEmpty() ? 0 : names.indexedUpTo();
        String rest = " cross join entries e cross join uploads u" + FileCatalog.VISIBLE + " and u.seq = f.upload_seq"
                + NAMED;
        query.scan(" from files f" + rest + " and f.seq > " + indexed, "f.seq");
        if (indexed > 0) {
            query.values.put("trigrams", trigrams);
            query.scan(
                    " from file_trigrams t cross join files f" + rest
                            + " and f.seq = t.rowid and file_trigrams match :trigrams",
                    "t.rowid");
        }
    }

    /** Keeps the newest hits of one or more sources: those of the page, and one more. */
    private final class Query {
        private final FileFilter filter;
        private final Paging paging;
        private final Map<String, @Nullable Object> values;
        private final NavigableMap<Long, Hit> found = new TreeMap<>(Comparator.reverseOrder());
        private final Map<String, Boolean> acceptedUploads = new HashMap<>();

        Query(String owner, FileFilter filter, Paging paging) {
            this.filter = filter;
            this.paging = paging;
            this.values = new HashMap<>(filter.values);
            values.put("owner", owner);
            values.put("link", filter.uploads.link());
            values.put("now", db.millis());
            values.put("needle", "%" + filter.needle().replaceAll("[!%_]", "!$0") + "%");
        }

        /** Whether a file with this sequence number could still be among the hits. */
        private boolean hasRoomFor(long seq) {
            return found.size() <= paging.limit() || seq > found.lastKey();
        }

        /** Reads candidates in batches until none can get onto the page. The source ends in a where clause. */
        void scan(String source, String order) {
            long before = paging.before();
            for (int batch = Math.min(paging.limit() + 1, CANDIDATES); hasRoomFor(before); batch = CANDIDATES) {
                List<Hit> rows = consider(source + filter.conditions + " and " + order + " < " + before + " order by "
                        + order + " desc limit " + batch);
                if (rows.size() < batch) {
                    return;
                }
                before = rows.get(batch - 1).seq();
            }
        }

        /** Considers the files below the folders that meet an SQL condition. The time grows with their number. */
        void below(String roots) {
            LongStream.Builder all = LongStream.builder();
            db.sql("with recursive below (id) as (select id from entries where " + roots
                            + " union select e.id from below"
                            + db.joinEach("entries e", "e.parent = below.id and e.is_file = 0")
                            + ") select f.seq from below"
                            + db.joinEach("entries e", "e.parent = below.id and e.is_file = 1")
                            + db.joinEach("files f", "f.entry = e.id") + " where f.seq < :before and "
                            + Visibility.outsideTrash("f"))
                    .params(values)
                    .param("before", paging.before())
                    .withFetchSize(CANDIDATES)
                    .query(row -> {
                        all.add(row.getLong(1));
                    });
            long[] numbers = all.build().sorted().toArray();
            Memory.current().reserveAtMost((long) numbers.length * Long.BYTES);
            for (int end = numbers.length; end > 0 && hasRoomFor(numbers[end - 1]); end -= CANDIDATES) {
                values.put(
                        "numbers",
                        Arrays.stream(numbers, Math.max(0, end - CANDIDATES), end)
                                .boxed()
                                .toList());
                consider(FileCatalog.TABLES + " where f.seq in (:numbers) and " + Visibility.FILE + filter.conditions
                        + " order by f.seq desc");
            }
        }

        private List<Hit> consider(String source) {
            List<Hit> rows = db.sql(FileCatalog.COLUMNS + source)
                    .params(values)
                    .query((row, n) -> new Hit(row.getLong(1), FileCatalog.file(row, n)))
                    .list();
            for (Hit hit : rows) {
                if (hasRoomFor(hit.seq()) && filter.accepts(hit.file()) && hasFields(hit.file())) {
                    Memory.current()
                            .reserveAtMost(Memory.PER_PART + 2 * hit.file().textSize());
                    found.put(hit.seq(), hit);
                    if (found.size() > paging.limit() + 1) {
                        found.pollLastEntry();
                    }
                }
            }
            return rows;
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
