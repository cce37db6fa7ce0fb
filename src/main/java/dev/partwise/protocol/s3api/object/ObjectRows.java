package dev.partwise.protocol.s3api.object;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.tree.EntryTransfer;
import dev.partwise.files.tree.Item;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.io.Memory;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.json.JsonMapper;

/** Stores what S3 clients send with files and folders. A row goes with its file or entry. Changes run in a transaction. */
@Component
public final class ObjectRows {
    private static final TypeReference<Map<String, String>> HEADERS = new TypeReference<>() {};

    private final Database db;
    private final JsonMapper json = JsonMapper.shared();

    ObjectRows(Database db) {
        this.db = db;
    }

    void insert(String fileId, ObjectInfo info, List<ObjectInfo.Part> parts) {
        db.queue(
                "insert into s3_objects (file_id, etag, headers, checksum, parts) values (?, ?, ?, ?, ?)",
                fileId,
                info.etag(),
                json.writeValueAsString(info.headers()),
                info.checksum() == null ? null : json.writeValueAsString(info.checksum()),
                parts.isEmpty() ? null : json.writeValueAsString(parts));
    }

    public ObjectInfo of(StoredFile file) {
        return requireNonNull(of(List.of(file), "headers").get(file.id()));
    }

    /** By the files' ids, and without their headers. */
    Map<String, ObjectInfo> forListing(List<StoredFile> files) {
        return files.isEmpty() ? Map.of() : of(files, "'{}'");
    }

    private Map<String, ObjectInfo> of(List<StoredFile> files, String headers) {
        Map<String, ObjectInfo> found = new HashMap<>();
        db.sql("select file_id, etag, " + headers + ", checksum from s3_objects where file_id in (:ids)")
                .param("ids", files.stream().map(StoredFile::id).toList())
                .query(row -> {
                    String checksum = row.getString(4);
                    found.put(
                            row.getString(1),
                            new ObjectInfo(
                                    row.getString(2),
                                    json.readValue(row.getString(3), HEADERS),
                                    checksum == null ? null : json.readValue(checksum, ObjectChecksum.class)));
                });
        files.forEach(file -> found.computeIfAbsent(file.id(), id -> ObjectInfo.of(file)));
        return found;
    }

    /** Empty unless it came as a multipart upload. */
    public List<ObjectInfo.Part> parts(S3Object object) {
        return object.item().isFolder()
                ? List.of()
                : db.sql(
                                "select parts from s3_objects where file_id = ? and parts is not null",
                                object.item().shownFile().id())
                        .query((row, n) -> {
                            Memory.current()
                                    .reserveAtMost((long) Memory.COPIES
                                            * row.getString(1).length());
                            return List.of(json.readValue(row.getString(1), ObjectInfo.Part[].class));
                        })
                        .optional()
                        .orElse(List.of());
    }

    /** The headers of a folder that was stored as a key or created as a bucket. */
    public Optional<Map<String, String>> ofFolder(Item folder) {
        return db.sql(
                        "select headers from s3_folders where entry = ?",
                        folder.entry().id())
                .query((row, n) -> json.readValue(row.getString(1), HEADERS))
                .optional();
    }

    /** Whether a folder below the root was stored as a key. The query selects their ids, by the parameter :root. */
    boolean hasFolderAmong(String folders, Item root) {
        return db.sql("select 1 from s3_folders where entry <> :root and entry in (" + folders + ") limit 1")
                .param("root", root.entry().id())
                .query()
                .optionalValue()
                .isPresent();
    }

    public void putFolder(Item folder, Map<String, String> headers) {
        db.sql(
                        "insert into s3_folders (entry, headers) values (?, ?) on conflict (entry) do update set headers = excluded.headers",
                        folder.entry().id(),
                        json.writeValueAsString(headers))
                .update();
    }

    void removeFolder(Item folder) {
        db.sql("delete from s3_folders where entry = ?", folder.entry().id()).update();
    }

    @EventListener
    public void follow(EntryTransfer.Renumbered entries) {
        db.sql(
                        "update s3_folders set entry = (select new_id from %1$s where old_id = entry) where entry in (select old_id from %1$s)"
                                .formatted(entries.table()))
                .update();
    }
}
