package dev.partwise.accounts.space;

import dev.partwise.accounts.LoginMode;
import dev.partwise.files.quota.StorageLimit;
import dev.partwise.files.removal.TrashCatalog;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Lookup;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Sender;
import dev.partwise.platform.settings.Sizes;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * Enforces quotas. The spaces of one pool, such as an account's personal space and those that it made, share one.
 * Duplicate content counts in full, so usage never reveals what others store.
 */
@Component
public final class Quotas implements StorageLimit {
    /** With a pool's hash, this names an advisory lock. */
    private static final int POOL_LOCK = 0x706f6f6c;

    private static final String IN_POOL = "select id from spaces where pool = q.pool";
    private static final String USED =
            "(select coalesce(sum(bytes), 0) from used_space where owner in (select q.pool union all " + IN_POOL + "))";
    /**
     * What the spaces that the pool's account has left hold beyond the quota that they kept. It goes on counting against
     * the account, which could otherwise fill one space after another and leave each.
     */
    private static final String LEFT_OVER = """
            (select case when excess > 0 then excess else 0 end from (
                select sum(used) - max(kept) + case when sum(trashed) > max(kept) then sum(trashed) - max(kept) else 0 end as excess
                from (select l.quota as kept, coalesce((select bytes from used_space where owner = l.id), 0) as used, %s as trashed
                      from spaces l where l.pool = 'left ' || q.pool and l.quota is not null) each_left) all_left)
            """.formatted(TrashCatalog.bytesOf("l.id"));

    private static final String USAGE = "select quota, shared, case when quota is not null then " + USED
            + " end, case when quota is not null then " + TrashCatalog.bytesOf(IN_POOL)
            + " end, case when quota is not null then " + LEFT_OVER + " end, pooled" + """
             from (select id as pool, quota, 0 as shared, 0 as pooled from accounts where id = ?
                union all select s.pool, case when a.id is null then s.quota else a.quota end, 1,
                    case when s.pool = 'own ' || s.id then 0 else 1 end
                from spaces s left join accounts a on a.id = s.pool where s.id = ?) q
            """;

    private final Database db;
    private final LoginMode mode;

    /** A pool's quota and bytes. The trash is that of its shared spaces. A pooled space has no quota of its own. */
    private record Usage(@Nullable Long quota, boolean shared, long used, long trash, long leftOver, boolean pooled) {}

    Quotas(Database db, LoginMode mode) {
        this.db = db;
        this.mode = mode;
    }

    @Override
    public Lookup<Room> lookUpRoom(Sender sender) {
        if (mode.isLocal()) {
            return Lookup.of(Room.ENDLESS);
        }
        if (db.isPostgres() && db.isWriting()) {
            // The spaces of a pool have separate locks, and would otherwise each take the last of its room.
            db.queue(
                    "select pg_advisory_xact_lock(?, hashtext(pool)) from (select pool from spaces where id = ? or pool = ? limit 1) s",
                    POOL_LOCK,
                    sender.owner(),
                    sender.owner());
        }
        return usage(sender.owner())
                .map(usage -> room(
                        sender,
                        usage.orElseThrow(
                                () -> ErrorCode.UNAUTHORIZED.problem("The account or space has been removed."))));
    }

    private Lookup<Optional<Usage>> usage(String space) {
        return db.lookup(
                (row, n) -> new Usage(
                        Rows.optionalLong(row, "quota"),
                        row.getInt(2) == 1,
                        row.getLong(3),
                        row.getLong(4),
                        row.getLong(5),
                        row.getInt(6) == 1),
                USAGE,
                space,
                space);
    }

    /** A shared space's trash is never erased to make room. Instead, what it holds beyond the quota counts as used. */
    private static Room room(Sender sender, Usage usage) {
        Long quota = usage.quota();
        if (quota == null) {
            return Room.ENDLESS;
        }
        long overflow = Math.max(0, usage.trash() - quota);
        long left = Math.max(0, quota - usage.used() - overflow - usage.leftOver());
        return new Room(Long.MAX_VALUE, left, (files, bytes) -> {
            throw ErrorCode.QUOTA_EXCEEDED.problem(
                    sender.link() != null
                            ? "The recipient has no room for this. Let them know."
                            : "This would exceed " + (usage.shared() ? "the space's" : "your") + " quota of "
                                    + Sizes.format(quota) + ", of which "
                                    + Sizes.format(left) + " are left. "
                                    + advice(usage, overflow));
        });
    }

    private static String advice(Usage usage, long overflow) {
        if (overflow > 0) {
            return Sizes.format(overflow)
                    + " of it are taken by the trash of a shared space. Ask a manager to empty it.";
        }
        if (usage.leftOver() > 0) {
            return Sizes.format(usage.leftOver())
                    + " of it are taken by spaces that their maker has left. Ask the administrator to give them a quota.";
        }
        return usage.pooled()
                ? "It shares that quota with other spaces of its maker. Delete files, or ask the administrator to give it a quota of its own."
                : "Delete files, or ask the administrator for more.";
    }

    @Override
    public long trashCapacity(String owner) {
        return mode.isLocal()
                ? Long.MAX_VALUE
                : usage(owner)
                        .get()
                        .filter(usage -> !usage.shared())
                        .map(Usage::quota)
                        .orElse(Long.MAX_VALUE);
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

    /** The bytes of a shared space, or those of a personal one together with the spaces that count against its quota. */
    public long used(String owner) {
        return db.sql("select " + USED + " + " + LEFT_OVER + " from (select cast(? as text) as pool) q", owner)
                .query((row, n) -> row.getLong(1))
                .single();
    }
}
