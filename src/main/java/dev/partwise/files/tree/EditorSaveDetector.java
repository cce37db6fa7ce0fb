package dev.partwise.files.tree;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.text.FilePaths;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.springframework.stereotype.Component;

/**
 * Recognizes an editor's backup copy. Office saves by renaming the file, moving a new one to its name, and deleting the
 * renamed one. That last step must not delete the file's versions and shares.
 */
@Component
public final class EditorSaveDetector {
    private static final Duration LONGEST_SAVE = Duration.ofMinutes(1);

    /** The names of the lock, swap and backup files of Office, LibreOffice, Vim, Emacs and macOS. */
    private static final Pattern SCRATCH =
            Pattern.compile("(?is)~\\$.*|\\.~lock\\..*#|\\._.*|.*~|.*\\.(tmp|sw[opx])|\\.DS_Store");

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
                        before.entry().name(),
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
                .flatMap(old -> entries.named(backup.entry().parent(), old.getKey(), true)
                        .flatMap(entry ->
                                listing.current(entry, FilePaths.join(FilePaths.parentOf(backup.path()), entry.name())))
                        .filter(item -> isNextVersion(backup, item))
                        .map(item -> new Successor(item, old.getValue())));
    }

    /** Whether the second item could be the first, saved again. */
    public boolean isNextVersion(Item old, Item next) {
        return next.entry().kind() == Entry.Kind.OWN && files.isOlder(old.shownFile(), next.shownFile());
    }

    /** Whether it is a file that editors write and delete by themselves. */
    public static boolean isScratch(Item item) {
        return !item.isFolder() && SCRATCH.matcher(item.name()).matches();
    }
}
