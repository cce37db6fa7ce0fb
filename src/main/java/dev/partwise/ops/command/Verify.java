package dev.partwise.ops.command;

import dev.partwise.files.maintenance.BlobCatalog;
import dev.partwise.files.maintenance.ListedBlob;
import dev.partwise.ops.maintenance.CheckedCopy;
import dev.partwise.ops.maintenance.Progress;
import dev.partwise.ops.maintenance.Storage;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Hashes every blob again. */
final class Verify {
    private Verify() {}

    static int run(Storage storage) throws IOException {
        JdbcClient jdbc = JdbcClient.create(storage.source());
        Progress progress = new Progress("Verified", "blobs", ListedBlob.contentSize(jdbc));
        for (ListedBlob blob : ListedBlob.contents(jdbc)) {
            String fault;
            try {
                fault = CheckedCopy.copy(blob, storage.blobs(), OutputStream.nullOutputStream(), progress.counter());
            } catch (IOException e) {
                fault = "unreadable (" + e.getMessage() + ")";
            }
            // A blob that was deleted meanwhile has no files, and is not a fault.
            List<BlobCatalog.Use> files =
                    fault == null ? List.of() : storage.catalog().usesOf(blob);
            if (!files.isEmpty() && "damaged".equals(fault)) {
                storage.contents().markDamaged(blob.key());
            }
            progress.done(files.isEmpty() ? null : fault, "the blob " + blob.key() + BlobCatalog.lines(files));
        }
        return progress.finish();
    }
}
