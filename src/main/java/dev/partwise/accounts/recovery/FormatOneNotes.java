package dev.partwise.accounts.recovery;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.files.maintenance.BlobCatalog;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.FoundBlob;
import dev.partwise.storage.cleanup.Runs;
import dev.partwise.upload.resumable.SegmentBlobs;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * Blobs of storage format 1 have no labels, so only the database can tell a file from a piece of an upload. This class
 * copies that knowledge into a note, once for each database. The note has a line "KEY SHA256 TIME" for each file, and
 * "KEY" for each piece or deleted blob.
 */
@Component
public final class FormatOneNotes {
    private static final String PREFIX = "format-1-";

    private static final Pattern LINE = Pattern.compile("([a-z2-7]{32})(?: ([0-9a-f]{64}) (\\d{1,15}))?");
    private static final String FORMAT_ONE_KEY =
            "length(blob_key) = 32 and replace(replace(blob_key, '-', ''), '_', '') = blob_key";

    /**
     * A dummy process id, with which no blob key can begin. Its row records that this database has written its note. A
     * second note would be wrong, because a file that the database lists later may be a recovered piece.
     */
    private static final String DONE_MARKER = "format-1";

    private final Database db;
    private final BlobCatalog catalog;
    private final BlobStore blobs;
    private final AccountNotes accounts;

    public interface Reader {
        /** The label is null if the blob was not a stored file. */
        void line(String key, @Nullable BlobLabel label) throws IOException;
    }

    public FormatOneNotes(Database db, BlobStore blobs, AccountNotes accounts) {
        this.db = db;
        this.catalog = new BlobCatalog(db);
        this.blobs = blobs;
        this.accounts = accounts;
    }

    /** Writes the note unless this database has already done so. Notes from other databases stay. */
    public void write() throws IOException {
        if (Runs.exists(db, DONE_MARKER)) {
            return;
        }
        List<String> otherKeys = new ArrayList<>(catalog.discarded(FORMAT_ONE_KEY));
        new SegmentBlobs(db).where(FORMAT_ONE_KEY).forEach(segment -> otherKeys.add(segment.key()));
        if (catalog.any(FORMAT_ONE_KEY) || !otherKeys.isEmpty()) {
            // These come first, because a format 1 note without account notes means that there were no accounts.
            accounts.addMissing();
            blobs.notes().put(PREFIX + Ids.next(), out -> writeLines(otherKeys, out));
        } else if (!accounts.hadAccounts() && blobs.notes().names(PREFIX).isEmpty() && storeHasUnprovenBlobs()) {
            accounts.assumeAccounts();
        }
        Runs.addEnded(db, DONE_MARKER);
    }

    private boolean storeHasUnprovenBlobs() throws IOException {
        return blobs.walk(damage -> {})
                .anyMatch(blob -> FoundBlob.isOfFormatOne(blob.key()) && blob.status() == FoundBlob.Status.UNPROVEN);
    }

    private void writeLines(List<String> otherKeys, OutputStream out) throws IOException {
        Writer lines = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
        for (String key : otherKeys) {
            lines.write(key + "\n");
        }
        for (List<BlobCatalog.Use> page = catalog.usesAfter(0, FORMAT_ONE_KEY);
                !page.isEmpty();
                page = catalog.usesAfter(page.get(page.size() - 1).seq(), FORMAT_ONE_KEY)) {
            for (BlobCatalog.Use file : page) {
                lines.write(file.blob().key() + " " + file.blob().sha256() + " "
                        + file.createdAt().toEpochMilli() + "\n");
            }
        }
        lines.flush();
    }

    /** A key may come more than once, and its blob may be gone. A damaged line is left out. */
    public void read(Reader reader) throws IOException {
        for (String name : blobs.notes().names(PREFIX)) {
            try (BufferedReader lines =
                    new BufferedReader(new InputStreamReader(blobs.notes().open(name), UTF_8))) {
                for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                    Matcher parts = LINE.matcher(line);
                    if (parts.matches()) {
                        reader.line(
                                parts.group(1),
                                parts.group(2) == null
                                        ? null
                                        : new BlobLabel(
                                                parts.group(2),
                                                Instant.ofEpochMilli(Long.parseLong(parts.group(3))),
                                                "",
                                                ""));
                    }
                }
            }
        }
    }
}
