package dev.partwise.files.search;

import dev.partwise.files.catalog.FileCatalog;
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
    private static final int CANDIDATES = 250;

    private final Database db;
    private final NameIndex names;
    private final Tree tree;
    private final FolderSearch folders;

    private record Hit(long seq, StoredFile file) {}

    FileSearch(Database db, NameIndex names, Tree tree, FolderSearch folders) {
        this.db = db;
        this.names = names;
        this.tree = tree;
        this.folders = folders;
    }

    public Paging.Page<StoredFile> find(String owner, FileFilter filter, Paging paging) {
        return paging.page(run(new Query(owner, filter, paging.before(), false, paging.limit() + 1)), Hit::seq)
                .map(Hit::file);
    }

    /**
     * The results on one side of a file, the nearest first. The file itself need not be a result.
     *
     * @param number the file's {@linkplain FileCatalog#numberOf sequence number}
     */
    public List<StoredFile> beside(String owner, FileFilter filter, long number, boolean newer, int limit) {
        return run(new Query(owner, filter, number, newer, limit)).stream()
                .map(Hit::file)
                .toList();
    }

    private List<Hit> run(Query query) {
        FileFilter filter = query.filter;
        if (!filter.uploads.isEmpty()) {
            query.scan(
                    filter.uploads.from() + " cross join files f" + filter.uploads.where(query.owner)
                            + " and f.upload_seq = u.seq and " + Visibility.outsideTrash("f"),
                    "f.seq");
        } else if (!filter.folder.isEmpty()) {
            tree.findFolder(query.owner, filter.folder)
                    .ifPresent(folder -> query.below("id = " + folder.entry().id()));
        } else if (filter.needles().isEmpty()) {
            query.scan(FileCatalog.TABLES + FileCatalog.VISIBLE, "f.seq");
        } else {
            byNeedles(query, filter.needles());
        }
        return List.copyOf(query.found.values());
    }

    /** A needle that is in no folder's name must be in the file's own, and then no folder has to be read. */
    private void byNeedles(Query query, List<String> needles) {
        String named = folders.foldersOf(query.owner) + " and folded like :needle escape '!'";
        List<String> inNoFolder = needles.stream()
                .filter(needle -> !db.exists(
                        "select 1 from entries where " + named.replace(":needle", "?") + " limit 1",
                        FolderSearch.containing(needle)))
                .toList();
        byName(query, inNoFolder.isEmpty() ? needles.subList(0, 1) : inNoFolder);
        if (inNoFolder.isEmpty()) {
            query.values.put("needle", FolderSearch.containing(needles.get(0)));
            query.below(named);
        }
    }

    private void byName(Query query, List<String> needles) {
        String trigrams = names.queryFor(needles);
        long indexed = trigrams.isEmpty() ? 0 : names.indexedUpTo();
        StringBuilder rest = new StringBuilder(" cross join entries e cross join uploads u" + FileCatalog.VISIBLE
                + " and u.seq = f.upload_seq and e.id = f.entry");
        for (int i = 0; i < needles.size(); i++) {
            rest.append(" and e.folded like :needle").append(i).append(" escape '!'");
            query.values.put("needle" + i, FolderSearch.containing(needles.get(i)));
        }
        query.scan(" from files f" + rest + " and f.seq > " + indexed, "f.seq");
        if (indexed > 0) {
            query.values.put("trigrams", trigrams);
            query.scan(
                    " from file_trigrams t cross join files f" + rest
                            + " and f.seq = t.rowid and file_trigrams match :trigrams",
                    "t.rowid");
        }
    }

    /** Keeps those hits of one or more sources that are nearest to a sequence number, on one side of it. */
    private final class Query {
        private final String owner;
        private final FileFilter filter;
        private final long start;
        private final boolean newer;
        private final int limit;
        private final Map<String, @Nullable Object> values;
        private final NavigableMap<Long, Hit> found;
        private final Map<String, Boolean> acceptedUploads = new HashMap<>();

        Query(String owner, FileFilter filter, long start, boolean newer, int limit) {
            this.owner = owner;
            this.filter = filter;
            this.start = start;
            this.newer = newer;
            this.limit = limit;
            this.found = newer ? new TreeMap<>() : new TreeMap<>(Comparator.reverseOrder());
            this.values = new HashMap<>(filter.values);
            values.put("owner", owner);
            values.put("link", filter.uploads.link());
            values.put("now", db.millis());
        }

        /** Whether a file with this sequence number could still be among the hits. */
        private boolean hasRoomFor(long seq) {
            return found.size() < limit || (newer ? seq < found.lastKey() : seq > found.lastKey());
        }

        private String past(String column, long seq) {
            return column + (newer ? " > " : " < ") + seq;
        }

        /** Reads candidates in batches until none can be a hit. The source ends in a where clause. */
        void scan(String source, String order) {
            long last = start;
            for (int batch = Math.min(limit, CANDIDATES); hasRoomFor(last); batch = CANDIDATES) {
                List<Hit> rows = consider(source + filter.conditions + " and " + past(order, last) + " order by "
                        + order + (newer ? "" : " desc") + " limit " + batch);
                if (rows.size() < batch) {
                    return;
                }
                last = rows.get(batch - 1).seq();
            }
        }

        /** Considers the files below the folders that meet an SQL condition. The time grows with their number. */
        void below(String roots) {
            int sign = newer ? 1 : -1;
            LongStream.Builder all = LongStream.builder();
            db.sql("with recursive below (id) as (select id from entries where " + roots
                            + " union select e.id from below"
                            + db.joinEach("entries e", "e.parent = below.id and e.is_file = 0")
                            + ") select f.seq from below"
                            + db.joinEach("entries e", "e.parent = below.id and e.is_file = 1")
                            + db.joinEach("files f", "f.entry = e.id") + " where " + past("f.seq", start) + " and "
                            + Visibility.outsideTrash("f"))
                    .params(values)
                    .withFetchSize(CANDIDATES)
                    .query(row -> {
                        all.add(sign * row.getLong(1));
                    });
            long[] nearestFirst = all.build().sorted().map(seq -> sign * seq).toArray();
            Memory.current().reserveAtMost((long) nearestFirst.length * Long.BYTES);
            for (int from = 0; from < nearestFirst.length && hasRoomFor(nearestFirst[from]); from += CANDIDATES) {
                values.put(
                        "numbers",
                        Arrays.stream(nearestFirst, from, Math.min(nearestFirst.length, from + CANDIDATES))
                                .boxed()
                                .toList());
                consider(FileCatalog.TABLES + " where f.seq in (:numbers) and " + Visibility.FILE + filter.conditions
                        + " order by f.seq" + (newer ? "" : " desc"));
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
                    if (found.size() > limit) {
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
