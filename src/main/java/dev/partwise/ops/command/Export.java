package dev.partwise.ops.command;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.download.SafeNames;
import dev.partwise.platform.error.Problem;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes the stored files out as a folder tree, one folder for each account. */
final class Export {
    private static final String LIVE = """
            from files f
            join uploads u on u.seq = f.upload_seq
            join blobs b on b.sha256 = f.sha256
            left join accounts a on a.id = f.owner
            where (u.expires_at is null or u.expires_at > ?)
            """;

    private record Entry(long seq, String path, long createdAt, ListedBlob blob) {}

    private Export() {}

    static int run(Storage storage, Path destination) throws IOException {
        long now = System.currentTimeMillis();
        Progress progress = new Progress(
                "Exported",
                "files",
                storage.db()
                        .sql("select coalesce(sum(f.size), 0) " + LIVE, now)
                        .query((row, n) -> row.getLong(1))
                        .single());
        SafeNames names = new SafeNames();
        Files.createDirectories(destination);
        // In the order in which a path picks its file, so that the one it serves keeps its name.
        for (String origin : List.of("u.link_id is null", "u.link_id is not null")) {
            for (long before = Long.MAX_VALUE; before > 0; ) {
                List<Entry> entries = storage.db()
                        .sql(
                                """
                            select f.seq, coalesce(a.name, f.owner) || '/' || f.path, u.created_at, b.blob_key, b.size, b.sha256
                            """ + LIVE + " and " + origin + " and f.seq < ? order by f.seq desc limit 500",
                                now,
                                before)
                        .query((row, n) ->
                                new Entry(row.getLong(1), row.getString(2), row.getLong(3), ListedBlob.of(row, n)))
                        .list();
                for (Entry entry : entries) {
                    progress.done(
                            write(storage, entry, destination, names.next(entry.path()), progress),
                            Problem.quote(entry.path(), 4096));
                }
                before = entries.isEmpty() ? 0 : entries.get(entries.size() - 1).seq();
            }
        }
        return progress.finish();
    }

    /** Returns the fault, or null. */
    private static @Nullable String write(
            Storage storage, Entry entry, Path destination, String name, Progress progress) throws IOException {
        try {
            Path file = destination.resolve(name);
            Files.createDirectories(requireNonNull(file.getParent()));
            String fault;
            try (OutputStream out = Files.newOutputStream(file, StandardOpenOption.CREATE_NEW)) {
                fault = entry.blob().copy(storage.blobs(), out, progress);
            }
            if (fault == null) {
                Files.setLastModifiedTime(file, FileTime.fromMillis(entry.createdAt()));
                return null;
            }
            Files.delete(file);
            return storage.db()
                            .sql("select 1 from files where seq = ?", entry.seq())
                            .query()
                            .optionalValue()
                            .isPresent()
                    ? fault
                    : null;
        } catch (InvalidPathException e) {
            return "not a name in this locale (run with LC_ALL=C.UTF-8)";
        } catch (FileSystemException e) {
            return "not written ("
                    + requireNonNullElse(e.getReason(), e.getClass().getSimpleName()) + ")";
        }
    }
}
