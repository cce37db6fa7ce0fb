package dev.partwise.link;

import dev.partwise.catalog.FileCatalog;
import dev.partwise.catalog.StoredFile;
import dev.partwise.db.Database;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.springframework.stereotype.Component;

/** The rows that say which files a share link names. */
@Component
public final class ShareContents {
    private final Database db;
    private final FileCatalog files;

    ShareContents(Database db, FileCatalog files) {
        this.db = db;
        this.files = files;
    }

    /** The files of a link to chosen ones that are still stored, each under the path that it had when it was shared. */
    public List<StoredFile> chosen(Link share) {
        Map<String, String> paths = new HashMap<>();
        db.sql("select file_id, path from shared_files where link_id = ? and path is not null", share.id())
                .query(row -> {
                    paths.put(row.getString(1), row.getString(2));
                });
        return files.findAll(share.owner(), share.shared().fileIds()).stream()
                .map(file -> file.at(paths.getOrDefault(file.id(), file.filename())))
                .toList();
    }

    /** The same for one of them. */
    public Optional<StoredFile> chosen(Link share, String fileId) {
        return files.find(share.owner(), fileId)
                .flatMap(file -> db.sql(
                                "select path from shared_files where link_id = ? and file_id = ? limit 1",
                                share.id(),
                                fileId)
                        .query((row, n) -> file.at(row.getString(1)))
                        .optional());
    }

    /** The ids of those that someone can still download by a link to them or to their upload. A link to a folder names none. */
    public Set<String> namedByLiveShares(List<StoredFile> files) {
        return db.sql("""
                select n.file_id from (
                  select file_id, link_id from shared_files where file_id in (:ids)
                  union all
                  select f.id, l.id from files f join uploads u on u.seq = f.upload_seq join links l on l.upload_id = u.id
                  where f.id in (:ids)) n
                join links l on l.id = n.link_id
                where l.revoked = 0 and (l.expires_at is null or l.expires_at > :now)
                and (l.max_uses is null or l.uses < l.max_uses
                  or exists (select 1 from claims c where c.link_id = l.id and c.expires_at > :now))
                """)
                .param("ids", files.stream().map(StoredFile::id).toList())
                .param("now", System.currentTimeMillis())
                .query((row, n) -> row.getString(1))
                .set();
    }
}
