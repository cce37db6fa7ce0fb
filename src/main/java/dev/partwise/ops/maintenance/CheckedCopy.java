package dev.partwise.ops.maintenance;

import dev.partwise.files.maintenance.ListedBlob;
import dev.partwise.platform.io.HashingCopy;
import dev.partwise.platform.io.MeteredInput;
import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.BlobWriter;
import dev.partwise.storage.blob.DamagedBlobException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.NoSuchFileException;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.function.LongConsumer;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** Copies a blob, and checks it against its size and hash on the way. */
public final class CheckedCopy {
    private CheckedCopy() {}

    /** Copies the blob to the stream. Returns "missing", "damaged", or null if it is intact. */
    public static @Nullable String copy(ListedBlob blob, BlobStore blobs, OutputStream out, LongConsumer bytesRead)
            throws IOException {
        long stored = blobs.size(blob.key());
        if (stored < blob.size() || (stored > blob.size() && blob.sha256() != null)) {
            return stored < 0 ? "missing" : "damaged";
        }
        MessageDigest digest = DigestUtils.getSha256Digest();
        try (InputStream in = blobs.open(blob.key(), 0, blob.size())) {
            HashingCopy.copy(new MeteredInput(in, bytesRead), out, digest, new byte[16 * 1024]);
        } catch (NoSuchFileException e) {
            return "missing";
        } catch (DamagedBlobException e) {
            return "damaged";
        }
        return blob.sha256() == null
                        || HexFormat.of().formatHex(digest.digest()).equals(blob.sha256())
                ? null
                : "damaged";
    }

    /**
     * Copies the blob to another store without syncing it, a damaged one as far as it can be read. Reports and returns
     * the fault.
     */
    public static @Nullable String copy(
            ListedBlob blob,
            BlobStore blobs,
            @Nullable BlobLabel label,
            BlobStore target,
            String newKey,
            Progress progress)
            throws IOException {
        BlobWriter out = target.create(newKey);
        try {
            if (label != null) {
                out.describe(label);
            }
            String fault = copy(blob, blobs, out, progress.counter());
            progress.done(fault, "the blob " + blob.key());
            out.close();
            if (blob.sha256() == null) {
                target.markPiece(newKey);
            } else if (label != null) {
                target.label(newKey, label);
            }
            return fault;
        } finally {
            out.abandon();
        }
    }
}
