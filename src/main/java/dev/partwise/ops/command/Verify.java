package dev.partwise.ops.command;

import dev.partwise.platform.error.Problem;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Hashes every blob again. */
final class Verify {
    private Verify() {}

    static int run(Storage storage) throws IOException {
        JdbcClient catalog = JdbcClient.create(storage.source());
        Progress progress = new Progress("Verified", "blobs", ListedBlob.contentSize(catalog));
        for (ListedBlob blob : ListedBlob.contents(catalog)) {
            String fault;
            try {
                fault = blob.copy(storage.blobs(), OutputStream.nullOutputStream(), progress);
            } catch (IOException e) {
                fault = "unreadable (" + e.getMessage() + ")";
            }
            // What was deleted meanwhile has no files, and is no fault.
            List<String> files = fault == null
                    ? List.of()
                    : catalog.sql("""
                            select f.id, f.path from files f
                            join blobs b on b.sha256 = f.sha256
                            where b.sha256 = ? and b.blob_key = ?
                            """)
                            .param(blob.sha256())
                            .param(blob.key())
                            .query((row, n) ->
                                    "\n  file " + row.getString(1) + " " + Problem.quote(row.getString(2), 4096))
                            .list();
            if (!files.isEmpty() && "damaged".equals(fault)) {
                storage.db()
                        .update("insert into damaged_blobs (blob_key) values (?) on conflict do nothing", blob.key());
            }
            progress.done(files.isEmpty() ? null : fault, "the blob " + blob.key() + String.join("", files));
        }
        return progress.finish();
    }
}
