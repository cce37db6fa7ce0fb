package dev.partwise.command;

import static java.util.Objects.requireNonNull;

import dev.partwise.blob.Label;
import dev.partwise.catalog.ContentUses;
import dev.partwise.catalog.FieldIndex;
import dev.partwise.db.FieldHashes;
import dev.partwise.node.LifeSigns;
import dev.partwise.settings.StartRefused;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Copies a single node into PostgreSQL and S3. It changes and removes nothing that the target has already.
 */
final class Migrate {

    private static final String KEPT_FOLDERS = """
            (select e.id as rowid, cast(e.id as text) as id, t.owner from entries e join trees t on t.seq = e.id >> 40 where e.kept = 1)
            """;

    /** With the newest file of each, by which the target finds its own entry. A folder has none. */
    private static final String DAV_PROPERTIES = """
            (select p.entry as rowid, cast(p.entry as text) as id, p.*,
                (select f.id from versions v join files f on f.seq = v.file_seq where v.entry = p.entry order by f.seq desc limit 1) as file
            from dav_properties p)
            """;

    private final Storage source;
    private final Storage target;
    private final MigrationBatch batch;
    private final ContentUses contents;
    private final Progress progress;
    private final TreeCopy trees;

    Migrate(Storage source, Storage target, LifeSigns lifeSigns) {
        this.source = source;
        this.target = target;

        this.trees = new TreeCopy(source.db(), target.db());
        this.contents = new ContentUses(target.db());
        this.progress = new Progress("Migrated", "blobs", ListedBlob.contentSize(JdbcClient.create(source.source())));
        this.batch = new MigrationBatch(source, target, lifeSigns, progress);
    }

    int run() throws IOException {
        // The signing secrets are copied as they are.
        target.keys().record(source.keys().ids());
        batch.eachNew("accounts", "id", this::account);
        source.accountNotes().copyTo(target.accountNotes());
        target.accountNotes().addMissing();
        batch.eachNew("uploads", "id", this::upload);
        batch.eachNew("entries", KEPT_FOLDERS, "id", this::folder);
        batch.eachNew("dav_properties", DAV_PROPERTIES, "id", this::davProperties);
        batch.eachNew("links", "id", this::link);
        batch.eachNew("resumables", "id", this::resumable);
        for (String table : List.of("tokens", "deliveries", "claims", "retries", "signing_keys")) {
            batch.eachNew(
                    table,
                    table.equals("claims") ? "token" : "id",
                    row -> batch.add(() -> batch.insert(table, row, "")));
        }
        return progress.finish();
    }

    /** The target's own admin stays as it is. */
    private void account(Map<String, @Nullable Object> row) {
        if (target.db()
                .sql(
                        "select 1 from accounts where (folded = ? or (issuer = ? and subject = ?)) and id <> ?",
                        row.get("folded"),
                        row.get("issuer"),
                        row.get("subject"),
                        row.get("id"))
                .query()
                .optionalValue()
                .isPresent()) {
            throw new StartRefused(
                    "The target has another account named " + row.get("name")
                            + ", or for the same person at the login provider.",
                    "Remove one of the two, and run migrate again.");
        }
        batch.add(() -> batch.insert("accounts", row, " on conflict do nothing"));
    }

    private void davProperties(Map<String, @Nullable Object> row) {
        Object file = row.remove("file");
        row.keySet().removeAll(List.of("id", "rowid"));
        LongConsumer insert = entry -> {
            if (entry >= 0) {
                row.put("entry", entry);
                batch.insert("dav_properties", row, " on conflict do nothing");
            }
        };
        batch.add(
                file == null
                        ? trees.keptFolder(String.valueOf(row.get("owner")), number(row.get("entry")), insert)
                        : () -> insert.accept(trees.entryOf(file.toString())));
    }

    private void upload(Map<String, @Nullable Object> row) throws IOException {
        AtomicLong seq = new AtomicLong();
        batch.add(() -> {
            batch.insert("uploads", row, "");
            seq.set(number(target.db()
                    .sql("select seq from uploads where id = ?", row.get("id"))
                    .query()
                    .singleValue()));
            new FieldIndex(target.db())
                    .add(
                            String.valueOf(row.get("id")),
                            String.valueOf(row.get("owner")),
                            FieldHashes.parse(String.valueOf(row.get("fields"))));
        });
        long size = 0;
        for (Map<String, @Nullable Object> file : source.db()
                .sql("select * from files where upload_seq = ? order by seq", row.get("seq"))
                .query()
                .listOfRows()) {
            ListedBlob blob = source.db()
                    .sql("select * from blobs where sha256 = ?", file.get("sha256"))
                    .query(ListedBlob::of)
                    .single();
            String sha256 = requireNonNull(blob.sha256());
            if (!batch.copied.containsKey(sha256)
                    && target.db()
                            .sql("select 1 from blobs where sha256 = ?", sha256)
                            .query()
                            .optionalValue()
                            .isEmpty()) {
                Label label = new Label(
                        sha256,
                        Instant.ofEpochMilli(number(row.get("created_at"))),
                        String.valueOf(row.get("owner")),
                        String.valueOf(file.get("path")));
                batch.copied.put(sha256, batch.copy(blob, label));
            }
            String key = batch.copied.getOrDefault(sha256, "");
            batch.add(() -> {
                file.put("upload_seq", seq.get());
                batch.insert("files", file, "");
                contents.retain(sha256, blob.size(), key, holder -> {
                    if (holder.isEmpty()) {
                        throw new StartRefused("A file was deleted from the target meanwhile.", "Run migrate again.");
                    }
                });
            });
            batch.add(trees.file(String.valueOf(row.get("owner")), String.valueOf(file.get("id"))));
            size += blob.size();
        }
        charge(row, size + number(row.get("text_charged")));
    }

    private void folder(Map<String, @Nullable Object> row) {
        batch.add(trees.keptFolder(String.valueOf(row.get("owner")), number(row.get("rowid")), id -> {}));
    }

    private void link(Map<String, @Nullable Object> row) {
        if (row.get("folder") != null) {
            batch.add(trees.keptFolder(
                    String.valueOf(row.get("owner")), number(row.get("folder")), id -> row.put("folder", id)));
        }
        batch.add(() -> batch.insert("links", row, ""));
        source.db()
                .sql("select * from shared_files where link_id = ?", row.get("id"))
                .query()
                .listOfRows()
                .forEach(file -> batch.add(() -> batch.insert("shared_files", file, "")));
    }

    private void resumable(Map<String, @Nullable Object> row) throws IOException {
        batch.add(() -> batch.insert("resumables", row, ""));
        for (Map<String, @Nullable Object> segment : source.db()
                .sql("select * from segments where resumable = ?", row.get("id"))
                .query()
                .listOfRows()) {
            segment.put(
                    "blob_key",
                    batch.copy(
                            new ListedBlob(String.valueOf(segment.get("blob_key")), number(segment.get("size")), null),
                            null));
            batch.add(() -> batch.insert("segments", segment, ""));
        }
        charge(
                row,
                row.get("upload_id") != null
                        ? 0
                        : number(row.get(row.get("length") == null ? "received" : "length"))
                                + number(row.get("text_charged")));
    }

    private void charge(Map<String, @Nullable Object> row, long bytes) {
        batch.add(() -> batch.insert(
                "used_space",
                Map.of("owner", String.valueOf(row.get("owner")), "bytes", bytes),
                " on conflict (owner) do update set bytes = used_space.bytes + excluded.bytes"));
    }

    private static long number(@Nullable Object value) {
        return ((Number) requireNonNull(value)).longValue();
    }
}
