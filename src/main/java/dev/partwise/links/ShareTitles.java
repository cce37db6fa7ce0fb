package dev.partwise.links;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.removal.FilesErased;
import dev.partwise.files.removal.FolderErased;
import dev.partwise.files.tree.Entries;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import java.util.List;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Names a share after what it holds, and takes the names of erased files and folders out again. */
@Component
final class ShareTitles {
    private final Database db;
    private final Links links;
    private final ShareContents contents;
    private final UploadCatalog uploads;

    ShareTitles(Database db, Links links, ShareContents contents, UploadCatalog uploads) {
        this.db = db;
        this.links = links;
        this.contents = contents;
        this.uploads = uploads;
    }

    static String of(List<StoredFile> shared) {
        return shared.isEmpty()
                ? "Deleted files"
                : shared.get(0).filename() + (shared.size() > 1 ? " and " + (shared.size() - 1) + " more" : "");
    }

    @EventListener
    void forget(FilesErased erased) {
        List<String> ids = erased.files().stream().map(StoredFile::id).toList();
        List<String> affected = db.sql("""
                        select link_id from shared_files where file_id in (:ids)
                        union select id from links where upload_id in (:uploads)
                        """)
                .param("ids", ids)
                .param(
                        "uploads",
                        erased.files().stream()
                                .map(StoredFile::uploadId)
                                .distinct()
                                .toList())
                .query((row, n) -> row.getString(1))
                .list();
        if (!affected.isEmpty()) {
            db.updateRows("update shared_files set path = null where file_id in (%s)", "?", Rows.of(ids.stream()));
        }
        for (String id : affected) {
            links.find(LinkType.SHARE, id)
                    .ifPresent(share -> db.sql("update links set title = ? where id = ?", of(remaining(share)), id)
                            .update());
        }
    }

    private List<StoredFile> remaining(Share share) {
        String upload = share.subject().uploadId();
        return upload == null
                ? contents.chosen(share)
                : uploads.find(share.owner(), upload)
                        .map(left -> left.asSent().files())
                        .orElse(List.of());
    }

    @EventListener
    void forget(FolderErased erased) {
        db.sql(
                        "update links set title = 'Deleted folder' where owner = ? and kind = 'SHARE' and folder is not null and not "
                                + Entries.exists("links.folder"),
                        erased.owner())
                .update();
    }
}
