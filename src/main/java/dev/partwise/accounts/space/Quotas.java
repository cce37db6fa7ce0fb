package dev.partwise.accounts.space;

import dev.partwise.accounts.Account;
import dev.partwise.accounts.Accounts;
import dev.partwise.accounts.LoginMode;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.quota.StorageLimit;
import dev.partwise.files.removal.TrashCatalog;
import dev.partwise.files.tree.Entries;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Lookup;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Sender;
import dev.partwise.platform.settings.Sizes;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Enforces account quotas. Duplicate content counts in full, so usage never reveals what other accounts store. */
@Component
public final class Quotas implements StorageLimit {
    private final Database db;
    private final Accounts accounts;
    private final LoginMode mode;
    private final UploadCatalog uploads;
    private final Entries entries;
    private final TrashCatalog trash;

    Quotas(Database db, Accounts accounts, LoginMode mode, UploadCatalog uploads, Entries entries, TrashCatalog trash) {
        this.trash = trash;
        this.entries = entries;
        this.db = db;
        this.accounts = accounts;
        this.mode = mode;
        this.uploads = uploads;
    }

    @Override
    public Lookup<Room> lookUpRoom(Sender sender) {
        return mode.isLocal()
                ? Lookup.of(Room.ENDLESS)
                : accounts.lookUp(sender.owner())
                        .map(account -> room(
                                sender,
                                account.orElseThrow(
                                        () -> ErrorCode.UNAUTHORIZED.problem("The account has been removed."))));
    }

    private static Room room(Sender sender, Account account) {
        Long quota = account.quota();
        if (quota == null) {
            return Room.ENDLESS;
        }
        long left = Math.max(0, quota - account.used());
        return new Room(Long.MAX_VALUE, left, (files, bytes) -> {
            throw ErrorCode.QUOTA_EXCEEDED.problem(
                    sender.link() != null
                            ? "The recipient has no room for this. Let them know."
                            : "This would exceed your quota of " + Sizes.format(quota) + ", of which "
                                    + Sizes.format(left)
                                    + " are left. Delete files, or ask the administrator for more.");
        });
    }

    @Override
    public long capacity(String owner) {
        return mode.isLocal()
                ? Long.MAX_VALUE
                : accounts.lookUp(owner).get().map(Account::quota).orElse(Long.MAX_VALUE);
    }

    @Override
    public void count(Sender sender, long bytes) {
        addUsed(db, sender.owner(), bytes);
    }

    /** Adds to the used space without checking the quota. Must run inside a write. */
    public static void addUsed(Database db, String owner, long bytes) {
        if (bytes != 0) {
            db.queue("""
                    insert into used_space (owner, bytes)
                    values (?, ?)
                    on conflict (owner) do update set bytes = used_space.bytes + excluded.bytes
                    """, owner, bytes);
        }
    }

    public long used(String owner) {
        return db.sql("select bytes from used_space where owner = ?", owner)
                .query((row, n) -> row.getLong(1))
                .optional()
                .orElse(0L);
    }

    @EventListener
    public void removeFiles(Account.Removed account) {
        uploads.expireAllOf(account.id());
        entries.removeAllOf(account.id());
        trash.eraseAllOf(account.id());
    }
}
