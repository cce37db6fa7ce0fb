package dev.partwise.accounts.space;

import dev.partwise.accounts.member.SpaceRemoved;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.removal.TrashCatalog;
import dev.partwise.files.tree.Entries;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Actor;
import dev.partwise.upload.resumable.ResumableRows;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Decides what becomes of a space's files when it is removed. Both methods run in its transaction. */
@Component
final class SpaceContents {
    private final UploadCatalog uploads;
    private final FileCatalog files;
    private final Entries entries;
    private final TrashCatalog trash;
    private final ResumableRows unfinished;

    SpaceContents(
            UploadCatalog uploads, FileCatalog files, Entries entries, TrashCatalog trash, ResumableRows unfinished) {
        this.uploads = uploads;
        this.files = files;
        this.entries = entries;
        this.trash = trash;
        this.unfinished = unfinished;
    }

    void requireEmpty(String space) {
        if (files.any(space)) {
            throw Problem.of(
                    409, "The space still has files. Move them to another space, or delete them and empty the trash.");
        }
        if (!trash.list(space, Paging.of(1, null)).items().isEmpty()) {
            throw Problem.of(409, "The space's trash still has files. Restore and move what you need, and empty it.");
        }
    }

    @EventListener
    public void removeAll(SpaceRemoved space) {
        uploads.expireAllOf(space.id());
        entries.removeAllOf(space.id());
        trash.eraseAllOf(space.id(), Actor.SYSTEM);
        unfinished.expireAllOf(space.id());
    }
}
