package dev.partwise.protocol.webdav;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.tree.DiskView;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.body.Checksum;
import java.util.List;
import java.util.stream.Collectors;
import org.springframework.stereotype.Component;

/**
 * Stores the checksums and the spelling of the name that a client sent with a file, so that the next
 * sync finds them unchanged. {@link DeadProperties} reads them.
 */
@Component
final class SyncMetadata {
    private final Database db;
    private final DiskView disk;
    private final Tree tree;

    SyncMetadata(Database db, DiskView disk, Tree tree) {
        this.tree = tree;
        this.db = db;
        this.disk = disk;
    }

    /** Call after the file's commit. The checksums have been verified against its content. */
    void saveChecksums(String owner, StoredFile file, List<Checksum> checksums) {
        if (checksums.isEmpty()) {
            return;
        }
        String listed = checksums.stream().map(Checksum::toOwnCloud).distinct().collect(Collectors.joining(" "));
        db.write(
                owner,
                () -> tree.of(file)
                        .map(item -> db.sql("""
                insert into dav_properties (entry, owner, checksums, checksums_of) values (?, ?, ?, ?)
                on conflict (entry) do update set checksums = excluded.checksums, checksums_of = excluded.checksums_of
                """, item.entry().id(), owner, listed, file.sha256())
                                .update()));
    }

    /** Call after a request has created the path's last name. The tree stores names in NFC, but macOS sends NFD. */
    void saveSpelling(String owner, String spelledPath) {
        String path = FilePaths.exact(spelledPath);
        String name = FilePaths.lastSegment(spelledPath);
        if (name.equals(FilePaths.lastSegment(path))) {
            return;
        }
        db.write(owner, () -> {
            disk.find(owner, path)
                    .ifPresent(
                            item -> db.sql("""
                    insert into dav_properties (entry, owner, spelling) values (?, ?, ?)
                    on conflict (entry) do update set spelling = excluded.spelling
                    """, item.entry().id(), owner, name).update());
            return name;
        });
    }
}
