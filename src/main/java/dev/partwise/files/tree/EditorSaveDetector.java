package dev.partwise.files.tree;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.text.FilePaths;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.springframework.stereotype.Component;

/**
 * Recognizes an editor's backup copy. Office saves by renaming the file, moving a new one to its name, and deleting the
 * renamed one. That last step must not delete the file's versions and shares.
 */
@Component
public final class EditorSaveDetector {
    private static final Duration LONGEST_SAVE = Duration.ofMinutes(1);

    private final Database db;
    private final Entries entries;
    private final Listing listing;
    private final FileCatalog files;

    /** The file that has taken a backup's old name, and the type that the backup had under that name. */
    public record Successor(Item item, String oldType) {}

    EditorSaveDetector(Database db, Entries entries, Listing listing, FileCatalog files) {
        this.db = db;
        this.entries = entries;
        this.listing = listing;
        this.files = files;
    }

    /** Records a rename. Call it in the transaction that moves the file. */
    public void note(Item before, Entry after) {
        db.sql(
                        "update entries set old_name = ?, old_type = ?, renamed_at = ? where id = ?",
                        before.name(),
                        before.shownFile().contentType(),
                        before.entry().parent() == after.parent() ? db.millis() : 0,
                        after.id())
                .update();
    }

    /** Empty unless the item was just renamed, and a newer file has its old name. */
    public Optional<Successor> successor(Item backup) {
        return db.sql(
                        "select old_name, old_type from entries where id = ? and renamed_at > ?",
                        backup.entry().id(),
                        db.millis() - LONGEST_SAVE.toMillis())
                .query((row, n) -> Map.entry(row.getString(1), row.getString(2)))
                .optional()
                .flatMap(old -> entries.named(backup.entry().parent(), old.getKey())
                        .flatMap(entry ->
                                listing.show(entry, FilePaths.join(FilePaths.parentOf(backup.path()), entry.name())))
                        .filter(item -> isNextVersion(backup, item))
                        .map(item -> new Successor(item, old.getValue())));
    }

    /** Whether the first item's files could be older versions of the second. */
    public boolean isNextVersion(Item old, Item next) {
        return old.entry().kind() == Entry.Kind.OWN
                && next.entry().kind() == Entry.Kind.OWN
                && files.isOlder(old.shownFile(), next.shownFile());
    }
}
