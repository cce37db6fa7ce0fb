package dev.partwise.files.download;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.datafolder.SpillBuffer;
import dev.partwise.platform.text.FilePaths;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The list of a zip's entries, fixed before the first byte is sent. It spills to disk, so that a slow client uses no
 * memory. If names clash, the entry added first keeps its name.
 */
public final class ZipManifest implements Closeable {

    private final SpillBuffer buffer;
    private final DataOutputStream out;
    private final MessageDigest digest = DigestUtils.getSha256Digest();
    private SafeNames names = new SafeNames();
    private Set<String> contents = new HashSet<>();
    private long count;

    /** The file is null for an empty folder. Otherwise it has only the members that sending needs. */
    record Entry(String name, Instant time, @Nullable StoredFile file) {}

    ZipManifest(SpillBuffer buffer) {
        this.buffer = buffer;
        this.out = new DataOutputStream(buffer);
    }

    /**
     * Folders keep their names, and the owner's files take theirs before received ones do. A file that is numbered because
     * of a folder comes last, so that it takes no other file's name.
     */
    public void addAll(List<StoredFile> files) throws IOException {
        files.forEach(file -> names.folder(FilePaths.parentOf(file.path())));
        Map<Integer, List<StoredFile>> turns = files.stream()
                .collect(Collectors.groupingBy(
                        file -> names.isFolder(file.path()) ? 2 : file.request() != null ? 1 : 0,
                        TreeMap::new,
                        Collectors.toList()));
        for (List<StoredFile> turn : turns.values()) {
            for (StoredFile file : turn) {
                add(file);
            }
        }
    }

    /** Keeps a folder's name from the files that are added later. */
    void reserveFolder(String path) {
        names.folder(path);
    }

    public void add(StoredFile file) throws IOException {
        begin(names.next(file.path()), file.modifiedAt(), file.id());
        out.writeUTF(file.path());
        out.writeUTF(file.contentType());
        out.writeLong(file.size());
        out.writeUTF(file.sha256());
        contents.add(file.sha256());
    }

    void addEmptyFolder(String path, Instant createdAt) throws IOException {
        begin(names.folder(path), createdAt, "");
    }

    private void begin(String name, Instant time, String id) throws IOException {
        digest.update((id + " " + time + " " + name + "\n").getBytes(UTF_8));
        out.writeUTF(name);
        out.writeLong(time.toEpochMilli());
        out.writeUTF(id);
        count++;
    }

    /** A hash that identifies the zip's bytes. Call it once, after all entries are added. */
    String fingerprint() {
        return HexFormat.of().formatHex(digest.digest(), 0, 16);
    }

    /** Frees the memory that adding needed, and returns the hashes of all contents. */
    Set<String> seal() {
        Set<String> all = contents;
        contents = Set.of();
        names = new SafeNames();
        return all;
    }

    void forEach(IOConsumer<Entry> visitor) throws IOException {
        DataInputStream in = new DataInputStream(buffer.read());
        for (long i = 0; i < count; i++) {
            String name = in.readUTF();
            Instant time = Instant.ofEpochMilli(in.readLong());
            String id = in.readUTF();
            visitor.accept(new Entry(
                    name,
                    time,
                    id.isEmpty()
                            ? null
                            : new StoredFile(
                                    id,
                                    "",
                                    null,
                                    in.readUTF(),
                                    in.readUTF(),
                                    in.readLong(),
                                    in.readUTF(),
                                    time,
                                    null)));
        }
    }

    @Override
    public void close() throws IOException {
        buffer.close();
    }
}
