package dev.partwise.links.share;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.download.FolderZips;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.ShareTracker;
import dev.partwise.files.tree.Subtrees;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.Share;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.settings.Settings;
import dev.partwise.storage.cleanup.SweepEvent;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Keeps shared files from being replaced, and limits a folder download to the files it had when counted. */
@Component
final class FolderDownloads implements ShareTracker {
    /** How long after a download was counted its first request may still arrive. */
    private static final Duration START_WINDOW = Duration.ofMinutes(1);

    private final Database db;
    private final Links links;
    private final FileCatalog catalog;
    private final Subtrees subtrees;
    private final Duration resumeTime;

    FolderDownloads(Database db, Links links, FileCatalog catalog, Subtrees subtrees, Settings settings) {
        this.catalog = catalog;
        this.db = db;
        this.links = links;
        this.subtrees = subtrees;
        this.resumeTime = settings.shares().resumeTime();
    }

    FolderZips.Cutoff cutoff(Share link, Instant countedAt, long lastFile) {
        return new FolderZips.Cutoff(
                countedAt,
                lastFile,
                db.sql(
                                "select file_id from moved_in where link_id = ? and moved_at >= ?",
                                link.id(),
                                countedAt.toEpochMilli())
                        .query((row, n) -> row.getString(1))
                        .set(),
                true);
    }

    @Override
    public Set<String> namedByLiveShares(List<StoredFile> files) {
        Set<String> named = db.sql("""
                        select n.id from (
                  select file_id as id, link_id from shared_files where file_id in (:ids)
                  union all
                  select upload_id, id from links where upload_id in (:uploads)) n
                join links l on l.id = n.link_id
                where l.revoked = 0 and (l.expires_at is null or l.expires_at > :now)
                and (l.max_uses is null or l.uses < l.max_uses
                  or exists (select 1 from claims c where c.link_id = l.id and c.expires_at > :now))
                """)
                .param("ids", files.stream().map(StoredFile::id).toList())
                .param(
                        "uploads",
                        files.stream().map(StoredFile::uploadId).distinct().toList())
                .param("now", db.millis())
                .query((row, n) -> row.getString(1))
                .set();
        return files.stream()
                .filter(file -> named.contains(file.id()) || named.contains(file.uploadId()))
                .map(StoredFile::id)
                .collect(Collectors.toSet());
    }

    @Override
    public void noteMove(String owner, String from, Item moved) {
        beingDownloaded(owner, 0, 0).stream()
                .filter(link -> isInSharedFolder(link, moved.path()) && !isInSharedFolder(link, from))
                .forEach(link -> exclude(
                        link, subtrees.filesSql(moved.entry()), moved.entry().id()));
    }

    @Override
    public void noteArrival(String owner, String files, long root) {
        beingDownloaded(owner, 0, 0).forEach(link -> exclude(link, files, root));
    }

    private void exclude(Share link, String files, long root) {
        db.sql("insert into moved_in (link_id, file_id, moved_at) select :link, id, :now from (" + files + ") arrived"
                        + " where true on conflict (link_id, file_id) do update set moved_at = excluded.moved_at")
                .params(Map.of("link", link.id(), "now", db.millis(), "root", root))
                .update();
    }

    @Override
    public void endEmptied(String owner) {
        long now = db.millis();
        db.sql(
                        "update links set expires_at = ? where id in (select id from (" + LinkType.SHARE.select()
                                + " where listed = 1 and owner = ? and kind = 'SHARE' and revoked = 0 and (expires_at is null or expires_at > clock.now)) shares where orphaned)",
                        now,
                        now,
                        owner)
                .update();
    }

    @Override
    public boolean isAwaited(String owner, Item file) {
        long number = catalog.numberOf(file.shownFile()).orElse(Long.MAX_VALUE);
        return beingDownloaded(owner, db.millis() - START_WINDOW.toMillis(), number).stream()
                .anyMatch(link -> isInSharedFolder(link, file.path()));
    }

    /** Finds folder shares with a download counted since that time, and after the file with that number was stored. */
    private List<Share> beingDownloaded(String owner, long countedAfter, long file) {
        return db.sql("""
    select distinct l.id from claims c join links l on l.id = c.link_id
    where c.last_file is not null and c.expires_at > ? and c.counted_at >= ? and c.last_file >= ? and l.owner = ? and l.revoked = 0
    """, db.millis(), countedAfter, file, owner).query((row, n) -> row.getString(1)).list().stream()
                .map(id -> links.byId(LinkType.SHARE, id))
                .toList();
    }

    private static boolean isInSharedFolder(Share link, String path) {
        return link.subject().folderPath() != null
                && path.startsWith(link.subject().folderPath() + "/");
    }

    @EventListener(SweepEvent.class)
    public void removeOld() {
        long before = db.millis() - resumeTime.toMillis();
        if (db.exists("select 1 from moved_in where moved_at < ? limit 1", before)) {
            db.update("delete from moved_in where moved_at < ?", before);
        }
    }
}
