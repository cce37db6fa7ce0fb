package dev.partwise.upload.resumable;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.partwise.files.mediatype.ContentTypes;
import dev.partwise.files.quota.StorageLimit;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.io.BlockOutput;
import dev.partwise.platform.io.HashingCopy;
import dev.partwise.platform.io.MeteredInput;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.upload.body.BodyLimits;
import dev.partwise.upload.body.BodyRequest;
import dev.partwise.upload.body.Checksums;
import dev.partwise.upload.body.RequestInput;
import dev.partwise.upload.commit.Gate;
import dev.partwise.upload.commit.SenderRules;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.NoSuchFileException;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.function.LongConsumer;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Appends a request's body to a resumable upload. */
@Component
public final class Appender {
    private final FileChecksums fileChecksums;
    private final SegmentWriters writers;
    private final ResumableRows rows;
    private final BlobStore blobs;
    private final Gate gate;
    private final SenderRules.Source senderRules;
    private final StorageLimits storageLimits;
    private final Limits limits;

    /** A digest's state cannot be stored in the database. If it is missing here, the finished file is read again. */
    private final Cache<String, PartialHash> hashes =
            Caffeine.newBuilder().maximumSize(10_000).build();

    private record PartialHash(long offset, MessageDigest digest) {}

    Appender(
            SegmentWriters writers,
            ResumableRows rows,
            BlobStore blobs,
            Gate gate,
            SenderRules.Source senderRules,
            StorageLimits storageLimits,
            FileChecksums fileChecksums,
            Settings settings) {
        this.fileChecksums = fileChecksums;
        this.senderRules = senderRules;
        this.writers = writers;
        this.rows = rows;
        this.blobs = blobs;
        this.gate = gate;
        this.storageLimits = storageLimits;
        this.limits = settings.limits();
    }

    /** The caller is null for a request without credentials. */
    public long largestFile(@Nullable Caller caller) {
        return Math.min(
                limits.largestFile(),
                caller == null ? Long.MAX_VALUE : senderRules.of(caller).largestFile());
    }

    /** Rejects a file size that is over a limit. */
    public void checkSize(SenderRules rules, long size) {
        rules.checkSize(size);
        BodyLimits bodyLimits = new BodyLimits(limits);
        bodyLimits.checkFileSize("The file", size);
        bodyLimits.checkRequestSize(size);
    }

    /** Checks the limits and the free space for a new file before any of it is sent. */
    public void checkRoom(Caller caller, long size) {
        checkSize(senderRules.of(caller), size);
        blobs.checkSpace(size);
    }

    /** Returns the updated upload. If the body is cut off, the bytes so far are kept unless it has a checksum. */
    public Resumable append(Resumable before, long offset, @Nullable Long declaredLength, BodyRequest body)
            throws IOException {
        Checksums checksums = fileChecksums.ofBody(before, body);
        Long length = before.length() == null ? declaredLength : before.length();
        StorageLimit.Room room = length == null || before.sender().link() != null
                ? storageLimits.room(before.sender())
                : StorageLimit.Room.ENDLESS;
        SenderRules rules = senderRules.of(before.caller());
        LongConsumer bound = added -> {
            if (length != null && offset <= length && added > length - offset) {
                throw ErrorCode.TOO_LARGE.problem("The body goes past the upload's length of " + length + " bytes.");
            }
            room.check(0, added);
            checkSize(rules, length == null ? offset + added : length);
        };
        bound.accept(Math.max(0, body.length()));
        blobs.checkSpace(Math.max(0, body.length()));
        SegmentWriter writer = writers.takeOver(before, offset, declaredLength, !checksums.isEmpty());
        try {
            InputStream in = new MeteredInput(new RequestInput(body.content(), limits), bound);
            copy(before, rules, offset, checksums.watch(in), checksums, writer);
        } catch (NoSuchFileException e) {
            // The blob is gone, so the database was restored from an older backup.
            rows.remove(before.id());
            throw Resumable.missing(before.id());
        } catch (Problem problem) {
            if (problem.code() == ErrorCode.TYPE_NOT_ALLOWED) {
                rows.remove(before.id());
            }
            throw problem;
        } finally {
            writers.release(before.id(), writer);
        }
        return rows.current(before.id());
    }

    private void copy(
            Resumable resumable,
            SenderRules rules,
            long offset,
            InputStream in,
            Checksums checksums,
            SegmentWriter writer)
            throws IOException {
        PartialHash earlier = hashes.asMap().remove(resumable.id());
        boolean continues = earlier != null && earlier.offset() == offset;
        MessageDigest digest = earlier != null && continues ? earlier.digest() : DigestUtils.getSha256Digest();
        TypeCheckingOutput out = new TypeCheckingOutput(
                writer, rules, offset == 0 && resumable.kind() != Resumable.Kind.PART ? resumable.description() : null);
        Problem broken = null;
        try {
            HashingCopy.copy(in, out, digest, new byte[16 * 1024]);
        } catch (Problem problem) {
            if (problem.code() != ErrorCode.TRUNCATED_BODY || !checksums.isEmpty()) {
                throw problem;
            }
            broken = problem;
        }
        checksums.verify();
        boolean whole = continues || offset == 0;
        writer.finish(whole ? hexSoFar(digest) : null);
        if (whole) {
            hashes.put(resumable.id(), new PartialHash(offset + out.count, digest));
        }
        if (broken != null) {
            throw broken;
        }
    }

    private static @Nullable String hexSoFar(MessageDigest digest) {
        try {
            return HexFormat.of().formatHex(((MessageDigest) digest.clone()).digest());
        } catch (CloneNotSupportedException e) {
            return null;
        }
    }

    /** Counts the bytes. Given a file, it also checks the file's type as soon as the first bytes have arrived. */
    private final class TypeCheckingOutput extends BlockOutput {
        private final OutputStream out;
        private final SenderRules rules;
        private final @Nullable FileDescription file;
        private final ByteArrayOutputStream head = new ByteArrayOutputStream();
        private long count;

        TypeCheckingOutput(OutputStream out, SenderRules rules, @Nullable FileDescription file) {
            this.rules = rules;
            this.out = out;
            this.file = file;
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            if (file != null && count < ContentTypes.HEAD) {
                head.write(bytes, offset, Math.min(length, ContentTypes.HEAD - head.size()));
                if (head.size() == ContentTypes.HEAD) {
                    String type = ContentTypes.of(head.toByteArray(), file.path());
                    rules.checkType(file.field(), file.path(), type);
                    gate.checkType(file.path(), type);
                }
            }
            out.write(bytes, offset, length);
            count += length;
        }
    }
}
