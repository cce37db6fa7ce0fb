package dev.partwise.storage.s3;

import static dev.partwise.storage.s3.S3Calls.call;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.storage.blob.FoundBlob;
import dev.partwise.storage.blob.FoundBlob.Status;
import dev.partwise.storage.blob.Notes;
import dev.partwise.storage.blob.PackSlot;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.io.function.IOConsumer;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.S3Object;

/**
 * Lists a bucket's blobs, and keeps its notes under {@code notes/}. A settled blob with a {@link PackSlot} key is a
 * file unless it is marked as a piece.
 */
final class S3Inventory implements Notes {
    /** The suffix of the empty object that marks a chunk. */
    static final String PIECE = ".piece";

    private final S3Client s3;
    private final String bucket;
    private final String prefix;
    private final S3BatchDelete deletes;
    private final DataFolder folder;

    S3Inventory(S3Client s3, String bucket, String prefix, S3BatchDelete deletes, DataFolder folder) {
        this.s3 = s3;
        this.bucket = bucket;
        this.prefix = prefix;
        this.deletes = deletes;
        this.folder = folder;
    }

    Stream<FoundBlob> walk(Consumer<String> damage) {
        Set<String> unsettled =
                call(() -> list("unsettled/").map(S3Inventory::name).collect(Collectors.toSet()));
        Set<String> pieces = call(() -> list("blobs/")
                .map(S3Inventory::name)
                .filter(name -> name.endsWith(PIECE))
                .collect(Collectors.toSet()));
        return list("blobs/").flatMap(object -> {
            String key = name(object);
            boolean settled = !unsettled.contains(key);
            if (PackSlot.of(key) == null) {
                return FoundBlob.ungrouped(key, object.size(), settled, object.lastModified()).stream();
            }
            Status status = pieces.contains(key + PIECE) ? Status.PIECE : settled ? Status.FILE : Status.UNSETTLED;
            return Stream.of(new FoundBlob(key, object.size(), status, object.lastModified()));
        });
    }

    private Stream<S3Object> list(String start) {
        return s3.listObjectsV2Paginator(list -> list.bucket(bucket).prefix(prefix + start)).contents().stream()
                // Some stores list folders, and another installation's prefix may lie within this one.
                .filter(object ->
                        !object.key().endsWith("/") && object.key().indexOf('/', prefix.length() + start.length()) < 0);
    }

    private static String name(S3Object object) {
        return object.key().substring(object.key().lastIndexOf('/') + 1);
    }

    private String note(String name) {
        return prefix + "notes/" + name;
    }

    @Override
    public void put(String name, IOConsumer<OutputStream> text) throws IOException {
        Path draft = folder.temporaryPath();
        try {
            MessageDigest md5 = DigestUtils.getMd5Digest();
            try (OutputStream out = new DigestOutputStream(Files.newOutputStream(draft), md5)) {
                text.accept(out);
            }
            String checksum = Base64.getEncoder().encodeToString(md5.digest());
            call(() -> s3.putObject(
                    put -> put.bucket(bucket).key(note(name)).contentMD5(checksum), RequestBody.fromFile(draft)));
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    @Override
    public List<String> names(String start) {
        return call(() -> list("notes/" + start).map(S3Inventory::name).toList());
    }

    /** Uses a ranged read, which survives the pauses in reading a long note. */
    @Override
    public InputStream open(String name) throws IOException {
        long size = S3BlobStore.sizeOf(s3, bucket, note(name));
        if (size < 0) {
            throw new NoSuchFileException(name);
        }
        return size == 0 ? InputStream.nullInputStream() : S3RangeInput.open(s3, bucket, note(name), 0, size);
    }

    @Override
    public void delete(String name) {
        S3Calls.run(() -> deletes.one(note(name)));
    }
}
