package dev.partwise.files.folder;

import dev.partwise.files.activity.ActivityLog;
import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Events;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.removal.Disposal;
import dev.partwise.files.removal.Trash;
import dev.partwise.files.removal.TrashItem;
import dev.partwise.files.tree.Entries;
import dev.partwise.files.tree.Entry;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Listing;
import dev.partwise.files.tree.ShareTracker;
import dev.partwise.files.tree.Versions;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.text.FilePaths;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Decides what becomes of a file that another replaces. A version that a live share offers never goes to the trash. */
@Component
public final class Overwrites {
    private final Database db;
    private final Entries entries;
    private final Listing listing;
    private final Versions versions;
    private final FileCatalog files;
    private final ShareTracker shares;
    private final Trash trash;
    private final Events events;
    private final ActivityLog activity;

    Overwrites(
            Database db,
            Entries entries,
            Listing listing,
            Versions versions,
            FileCatalog files,
            ShareTracker shares,
            Trash trash,
            Events events,
            ActivityLog activity) {
        this.activity = activity;
        this.db = db;
        this.entries = entries;
        this.listing = listing;
        this.versions = versions;
        this.files = files;
        this.shares = shares;
        this.trash = trash;
        this.events = events;
    }

    /** Whether a save would keep the file as an older version. */
    public boolean isShared(String owner, Item file) {
        return !shares.namedByLiveShares(List.of(file.shownFile())).isEmpty() || shares.isAwaited(owner, file);
    }

    /**
     * In the commit of a file that is saved at this item's path: its current version goes to the trash, and the older
     * ones stay.
     *
     * @return call it with the new file once that has its place
     */
    public Consumer<StoredFile> saveOver(Caller caller, Item old) {
        if (isShared(caller.owner(), old)) {
            return saved -> {};
        }
        TrashItem replaced = trash.putReplaced(caller, old.shownFile());
        entries.takeOver(old.entry());
        activity.passOn(old.shownFile().id(), old.entry().id(), old.entry().id());
        return saved -> {
            files.continueUpload(old.shownFile(), saved.id());
            trash.announce(caller, replaced);
        };
    }

    /**
     * In a transaction: disposes of a file whose name the heir has taken. What stays becomes older versions of the heir,
     * or gets a numbered name if it is newer or either was received.
     *
     * @param save whether an editor is saving, so that the older versions stay too
     */
    @Nullable
    TrashItem replace(Caller caller, Item old, Item heir, boolean save) {
        List<StoredFile> kept = new ArrayList<>();
        int count = 0;
        String cursor = null;
        do {
            Paging.Page<StoredFile> page = listing.versions(old, Paging.of(Integer.MAX_VALUE, cursor));
            Set<String> shared = shares.namedByLiveShares(page.items());
            page.items().stream()
                    .filter(file -> shared.contains(file.id())
                            || (save && !file.id().equals(old.shownFile().id())))
                    .forEach(kept::add);
            count += page.items().size();
            cursor = page.next();
        } while (cursor != null);
        boolean bothOwn = old.entry().kind() == Entry.Kind.OWN && heir.entry().kind() == Entry.Kind.OWN;
        List<StoredFile> older = new ArrayList<>();
        for (StoredFile file : kept) {
            if (bothOwn && (save || files.isOlder(file, heir.shownFile()))) {
                older.add(file);
            } else {
                keepBeside(caller, file, heir);
            }
        }
        if (!older.isEmpty()) {
            versions.adopt(old.entry(), older, heir.entry().id());
        }
        if (kept.size() == count) {
            entries.removeEmpty(List.of(old.entry().id()));
            return null;
        }
        if (save) {
            files.continueUpload(old.shownFile(), heir.shownFile().id());
            activity.passOn(old.shownFile().id(), old.entry().id(), heir.entry().id());
        }
        return trash.put(caller, old, save ? Disposal.AUTOSAVED : Disposal.DELETED);
    }

    private void keepBeside(Caller caller, StoredFile file, Item heir) {
        Entry own = versions.separate(
                caller.owner(), file, heir.entry().parent(), heir.entry().name());
        StoredFile moved = file.at(FilePaths.join(FilePaths.parentOf(heir.path()), own.name()));
        events.publish(new Event(
                Event.FILE_MOVED, db.now(), caller, new Event.MovedFile(moved.view(caller.baseUrl()), file.path())));
    }
}
