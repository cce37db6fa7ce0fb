package dev.partwise.ops.command;

import dev.partwise.files.maintenance.ListedBlob;
import dev.partwise.ops.maintenance.CheckedCopy;
import dev.partwise.ops.maintenance.Progress;
import dev.partwise.ops.maintenance.Storage;
import dev.partwise.platform.error.Problem;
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
            List<String> files = fault == null
                    ? List.of()
                    : storage.catalog().usesOf(blob).stream()
                            .map(file -> "\n  file " + file.id() + " " + Problem.quote(file.path(), 4096)
                                    + (file.inTrash() ? " (in the trash)" : ""))
                            .toList();
            if (!files.isEmpty() && "damaged".equals(fault)) {
                storage.contents().markDamaged(blob.key());
            }
            progress.done(files.isEmpty() ? null : fault, "the blob " + blob.key() + String.join("", files));
        }
        return progress.finish();
    }
}
