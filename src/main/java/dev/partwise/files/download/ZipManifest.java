package dev.partwise.files.download;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.datafolder.SpillBuffer;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/**
 * What one zip is going to hold, fixed before its first byte is sent. It waits on disk, so that a slow client costs no
 * memory. Where names clash, the one that is added first keeps its own.
 */
public final class ZipManifest implements Closeable {

    private final SpillBuffer spool;
    private final DataOutputStream out;
    private final MessageDigest digest = DigestUtils.getSha256Digest();
    private SafeNames names = new SafeNames();
    private Set<String> contents = new HashSet<>();
    private long count;

    /** The file is null for an empty folder, and has only what sending it needs. */
    record Entry(String name, Instant time, @Nullable StoredFile file) {}

    interface Visitor {
        void visit(Entry entry) throws IOException;
    }

    ZipManifest(SpillBuffer spool) {
        this.spool = spool;
        this.out = new DataOutputStream(spool);
    }

    /** Each at its own path. The owner's files come first, so that no sender's file takes the name of one. */
    public void addAll(List<StoredFile> files) throws IOException {
        for (StoredFile file : files.stream()
                .sorted(Comparator.comparing(file -> file.request() != null))
                .toList()) {
            add(file);
        }
    }

    public void add(StoredFile file) throws IOException {
        begin(file.path(), file.createdAt(), file.id());
        out.writeUTF(file.path());
        out.writeUTF(file.contentType());
        out.writeLong(file.size());
        out.writeUTF(file.sha256());
        contents.add(file.sha256());
    }

    void addEmptyFolder(String path, Instant createdAt) throws IOException {
        begin(path, createdAt, "");
    }

    private void begin(String path, Instant time, String id) throws IOException {
        String name = names.next(path);
        digest.update((id + " " + name + "\n").getBytes(UTF_8));
        out.writeUTF(name);
        out.writeLong(time.toEpochMilli());
        out.writeUTF(id);
        count++;
    }

    /** Tells this zip's bytes from any other's. Asked once, when all has been added. */
    String fingerprint() {
        return HexFormat.of().formatHex(digest.digest(), 0, 16);
    }

    /** Lets go of what adding needed, and returns the hashes of all contents. */
    Set<String> seal() {
        Set<String> all = contents;
        contents = Set.of();
        names = new SafeNames();
        return all;
    }

    void forEach(Visitor visitor) throws IOException {
        DataInputStream in = new DataInputStream(spool.read());
        for (long i = 0; i < count; i++) {
            String name = in.readUTF();
            Instant time = Instant.ofEpochMilli(in.readLong());
            String id = in.readUTF();
            visitor.visit(new Entry(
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
        spool.close();
    }
}
