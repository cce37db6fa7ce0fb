package dev.partwise.files.folder;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.UploadTransfer;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.files.tree.Entry;
import dev.partwise.files.tree.EntryTransfer;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.ShareTracker;
import dev.partwise.files.tree.Versions;
import dev.partwise.platform.http.Caller;
import org.springframework.stereotype.Component;

/** Takes a file or a folder out of one space for another. No bytes are copied, and files keep their ids and versions. */
@Component
final class SpaceTransfers {
    private final EntryTransfer entries;
    private final UploadTransfer uploads;
    private final Versions versions;
    private final FileCatalog files;
    private final StorageLimits storageLimits;
    private final ShareTracker shares;

    SpaceTransfers(
            EntryTransfer entries,
            UploadTransfer uploads,
            Versions versions,
            FileCatalog files,
            StorageLimits storageLimits,
            ShareTracker shares) {
        this.entries = entries;
        this.uploads = uploads;
        this.versions = versions;
        this.files = files;
        this.storageLimits = storageLimits;
        this.shares = shares;
    }

    /**
     * In a transaction of both spaces: returns the item with its new entry, which the caller has to move to a folder.
     *
     * @param whole false to take only the item's version
     */
    Item take(Caller from, Item source, boolean whole, Caller to) {
        Entry root = whole
                ? source.entry()
                : versions.separate(
                        from.owner(),
                        source.shownFile(),
                        source.entry().parent(),
                        source.entry().name());
        Entry arrived = entries.transfer(root, to.owner(), () -> {
            UploadTransfer.Moved moved = uploads.follow(EntryTransfer.FILES, from.owner(), to.owner());
            storageLimits.free(from.owner(), moved.size() + moved.text());
            storageLimits.charge(to.sender(), moved.size());
        });
        shares.endEmptied(from.owner());
        files.noteRemoval(from.owner());
        return new Item(arrived, source.path(), source.file(), source.version());
    }
}
