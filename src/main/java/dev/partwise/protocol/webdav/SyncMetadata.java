package dev.partwise.protocol.webdav;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.tree.Entry;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.body.Checksum;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * Stores the modification time, checksums and spelling of the name that a client sent with a file, so that the next
 * sync finds them unchanged. {@link DeadProperties} reads them.
 */
@Component
final class SyncMetadata {
    private final Database db;
    private final Tree tree;

    SyncMetadata(Database db, Tree tree) {
        this.db = db;
        this.tree = tree;
    }

    /** Call after the file's commit. */
    void saveContentMetadata(String owner, StoredFile file, @Nullable Instant modified, List<Checksum> checksums) {
        if (modified == null && checksums.isEmpty()) {
            return;
        }
        tree.write(owner, () -> {
            tree.of(owner, file).ifPresent(item -> {
                if (modified != null) {
                    saveModified(owner, item.entry(), file, modified);
                }
                if (!checksums.isEmpty()) {
                    saveChecksums(owner, item.entry(), file, checksums);
                }
            });
            return file;
        });
    }

    /** Runs in the caller's transaction. */
    void saveModified(String owner, Entry entry, StoredFile file, Instant modified) {
        db.sql("""
                insert into dav_properties (entry, owner, modified, modified_of) values (?, ?, ?, ?)
                on conflict (entry) do update set modified = excluded.modified, modified_of = excluded.modified_of
                """, entry.id(), owner, modified.toEpochMilli(), file.sha256()).update();
    }

    /** Runs in the caller's transaction. The checksums have been verified against the file's content. */
    private void saveChecksums(String owner, Entry entry, StoredFile file, List<Checksum> checksums) {
        String listed = checksums.stream().map(Checksum::toOwnCloud).distinct().collect(Collectors.joining(" "));
        db.sql("""
                insert into dav_properties (entry, owner, checksums, checksums_of) values (?, ?, ?, ?)
                on conflict (entry) do update set checksums = excluded.checksums, checksums_of = excluded.checksums_of
                """, entry.id(), owner, listed, file.sha256()).update();
    }

    /** Call after a request has created the path's last name. The tree stores names in NFC, but macOS sends NFD. */
    void saveSpelling(String owner, String spelledPath) {
        String path = FilePaths.exact(spelledPath);
        String name = FilePaths.lastSegment(spelledPath);
        if (name.equals(FilePaths.lastSegment(path))) {
            return;
        }
        tree.write(owner, () -> {
            tree.find(owner, path)
                    .ifPresent(
                            item -> db.sql("""
                    insert into dav_properties (entry, owner, spelling) values (?, ?, ?)
                    on conflict (entry) do update set spelling = excluded.spelling
                    """, item.entry().id(), owner, name).update());
            return name;
        });
    }
}
