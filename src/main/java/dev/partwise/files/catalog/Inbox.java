package dev.partwise.files.catalog;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.db.Rows;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Tracks which uploads received through links are listed in the inbox, and which their owner has seen. */
@Component
public final class Inbox {
    /** Puts the upload with that id into the inbox as unseen. A further condition may be appended. */
    public static final String ADD = "update uploads set seen_at = 0 where id = ?";

    private static final int MOST_COUNTED = 100;

    private final Database db;
    private final UploadSearch search;

    /**
     * A page of the inbox.
     *
     * @param fresh the ids of the uploads that no earlier visit has seen
     */
    public record Found(Paging.Page<Upload> page, Set<String> fresh) {}

    Inbox(Database db, UploadSearch search) {
        this.db = db;
        this.search = search;
    }

    /** In a transaction: puts all of a link's uploads into the inbox as unseen, or takes them out. */
    public void setListed(String link, boolean listed) {
        db.sql("update uploads set seen_at = " + (listed ? "0" : "null") + " where link_id = ?", link)
                .update();
    }

    /** In a transaction: changes the time after which a link's uploads are late. */
    public void setDue(String link, @Nullable Instant dueAt) {
        db.sql("update uploads set due_at = ? where link_id = ?", Rows.millis(dueAt), link)
                .update();
    }

    /** The number of unseen uploads, capped at {@value #MOST_COUNTED}. */
    public long unseen(String owner) {
        return db.sql("select count(*) from (select 1 from uploads u where owner = :owner and seen_at = 0 and "
                        + Visibility.UPLOAD + " limit " + MOST_COUNTED + ") fresh")
                .param("owner", owner)
                .param("now", db.millis())
                .query((row, n) -> row.getLong(1))
                .single();
    }

    /** Lists newest first. The caller must have checked that the link, if given, is the owner's. */
    public Found find(String owner, @Nullable String link, long visit, Paging paging) {
        Set<String> fresh = new HashSet<>();
        List<UploadSearch.Entry> entries = db.sql("select seq, id, seen_at from uploads u where " + scope(link)
                        + " and seen_at is not null and seq < :before and " + Visibility.UPLOAD
                        + " order by seq desc limit :limit")
                .param("owner", owner)
                .param("link", link)
                .param("before", paging.before())
                .param("now", db.millis())
                .param("limit", paging.limit() + 1)
                .query((row, n) -> {
                    if (row.getLong(3) == 0 || row.getLong(3) == visit) {
                        fresh.add(row.getString(2));
                    }
                    return new UploadSearch.Entry(row.getLong(1), row.getString(2));
                })
                .list();
        return new Found(search.load(entries, paging), fresh);
    }

    /** Marks uploads as seen up to the newest one shown, so that later arrivals are still new next time. */
    public void markSeen(String owner, @Nullable String link, String newest, long visit) {
        db.write(
                owner,
                () -> db.sql("update uploads set seen_at = :visit where " + scope(link)
                                + " and seen_at = 0 and seq <= (select seq from uploads where id = :newest)")
                        .param("owner", owner)
                        .param("link", link)
                        .param("newest", newest)
                        .param("visit", visit)
                        .update());
    }

    /** The sequence number of the link's newest upload, or 0. */
    public long last(String link) {
        return db.sql("select coalesce(max(seq), 0) from uploads where link_id = ?", link)
                .query((row, n) -> row.getLong(1))
                .single();
    }

    /** The link's uploads between two sequence numbers, oldest first, whether in the inbox or not. */
    public List<UploadSearch.Entry> between(String link, long after, long last, int limit) {
        return db.sql("select seq, id from uploads u where link_id = :link and seq > :after and seq <= :last and "
                        + Visibility.UPLOAD + " order by seq limit :limit")
                .param("link", link)
                .param("after", after)
                .param("last", last)
                .param("now", db.millis())
                .param("limit", limit)
                .query((row, n) -> new UploadSearch.Entry(row.getLong(1), row.getString(2)))
                .list();
    }

    /** Estimates the memory for a list of the link's files, from a cost per file and a cost per byte of path. */
    public long estimateMemory(String link, long perItem, long perByte) {
        return db.sql("""
                        select coalesce(sum(? + ? * octet_length(f.sent_path)), 0) from uploads u join files f on f.upload_seq = u.seq where u.link_id = ?
                        """, perItem, perByte, link)
                .query((row, n) -> row.getLong(1))
                .single();
    }

    private static String scope(@Nullable String link) {
        return link == null ? "owner = :owner" : "link_id = :link";
    }
}
