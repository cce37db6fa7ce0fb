package dev.partwise.ops.backup;

import dev.partwise.files.maintenance.BlobCatalog;
import dev.partwise.files.maintenance.ListedBlob;
import dev.partwise.ops.maintenance.Batches;
import dev.partwise.ops.maintenance.CheckedCopy;
import dev.partwise.ops.maintenance.Progress;
import dev.partwise.storage.blob.BlobStore;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOPredicate;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Copies blobs to another store under the same keys, and checks each against its hash on the way. */
final class BlobTransfer {
    /** Sorted by key, so that each pack is read and written in one go. */
    private static final String CONTENTS = ListedBlob.SELECT + " order by 1";

    private static final int MOST_BLOBS = 500;
    private static final long MOST_BYTES = 256 << 20;

    private final BlobStore source;
    private final BlobStore target;
    private final Progress progress;
    private final Set<ListedBlob> faulty = ConcurrentHashMap.newKeySet();

    BlobTransfer(BlobStore source, BlobStore target, Progress progress) {
        this.source = source;
        this.target = target;
        this.progress = progress;
    }

    /** Copies the contents of files. It names the files of the faulty ones, and returns their keys. */
    List<String> copyContents(JdbcClient database, BlobCatalog catalog, IOPredicate<ListedBlob> wanted, int threads)
            throws IOException {
        copy(database, CONTENTS, wanted, threads);
        faulty.forEach(blob -> System.out.println(
                "The blob " + blob.key() + " is the content of:" + BlobCatalog.lines(catalog.usesOf(blob))));
        return faulty.stream().map(ListedBlob::key).toList();
    }

    /** Copies the blobs of a query for which the test holds. */
    void copy(JdbcClient database, String query, IOPredicate<ListedBlob> wanted, int threads) throws IOException {
        try (Stream<ListedBlob> blobs = database.sql(query).query(ListedBlob::of).stream();
                Batches batches = new Batches(threads)) {
            for (Iterator<ListedBlob> rest = blobs.iterator(); rest.hasNext(); ) {
                List<ListedBlob> batch = new ArrayList<>();
                for (long bytes = 0; rest.hasNext() && batch.size() < MOST_BLOBS && bytes < MOST_BYTES; ) {
                    ListedBlob blob = rest.next();
                    if (wanted.test(blob)) {
                        batch.add(blob);
                        bytes += blob.size();
                    }
                }
                batches.add(() -> copy(batch));
            }
            batches.awaitAll();
        }
    }

    private void copy(List<ListedBlob> batch) throws IOException {
        for (ListedBlob blob : batch) {
            if (CheckedCopy.copy(blob, source, source.labelOf(blob.key()).orElse(null), target, blob.key(), progress)
                    != null) {
                faulty.add(blob);
            }
        }
        List<String> keys = batch.stream().map(ListedBlob::key).toList();
        target.sync(keys);
        target.settleAll(keys);
    }
}
