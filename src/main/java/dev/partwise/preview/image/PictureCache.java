package dev.partwise.preview.image;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.download.Rendition;
import dev.partwise.files.removal.FilesRemoved;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.storage.cleanup.SweepEvent;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.stream.Collectors;
import org.apache.commons.io.FileUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Caches resized images in a folder of limited size, until their file is deleted or the server restarts. */
@Component
final class PictureCache {
    private static final Logger log = LoggerFactory.getLogger(PictureCache.class);

    /** What a small file takes on disk. */
    private static final int BLOCK = 4096;

    private static final int BATCH = 500;

    private final Resizer resizer;
    private final FileCatalog files;
    private final DataFolder dataFolder;
    private final Path folder;
    private final ConcurrentMap<Key, CompletableFuture<@Nullable Kept>> index;

    private record Key(String fileId, TargetSize box) {}

    /** Its path is never reused, so evicting it cannot delete a later entry with the same key. */
    private record Kept(Path path, String contentType, int size) {}

    PictureCache(Resizer resizer, FileCatalog files, DataFolder dataFolder, Settings settings) throws IOException {
        this.resizer = resizer;
        this.files = files;
        this.dataFolder = dataFolder;
        this.folder = dataFolder.work().resolve("pictures");
        this.index = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(settings.pictures().cacheSize().toBytes())
                .<Key, @Nullable Kept>weigher((key, kept) -> kept == null ? 0 : (kept.size() / BLOCK + 1) * BLOCK)
                .<Key, @Nullable Kept>removalListener((key, kept, cause) -> {
                    if (kept != null) {
                        FileUtils.deleteQuietly(kept.path().toFile());
                    }
                })
                .<Key, @Nullable Kept>buildAsync()
                .asMap();
    }

    /** Concurrent requests share one decoding. */
    Rendition open(StoredFile file, TargetSize box) throws IOException {
        Key key = new Key(file.id(), box);
        while (true) {
            CompletableFuture<@Nullable Kept> mine = new CompletableFuture<>();
            CompletableFuture<@Nullable Kept> earlier = index.putIfAbsent(key, mine);
            if (earlier == null) {
                try {
                    return make(file, box, mine);
                } finally {
                    // After a failure, each waiting request retries on its own.
                    mine.complete(null);
                }
            }
            Kept kept = earlier.join();
            try {
                if (kept != null) {
                    return rendition(file, kept.contentType(), kept.size(), read(kept.path()));
                }
            } catch (NoSuchFileException dropped) {
                log.debug("A cached image was evicted just as it was requested");
            }
            index.remove(key, earlier);
        }
    }

    private Rendition make(StoredFile file, TargetSize box, CompletableFuture<@Nullable Kept> entry)
            throws IOException {
        Resizer.Picture picture = resizer.of(file, box);
        int size = picture.bytes().size();
        Path path = folder.resolve(Ids.next());
        InputStream bytes;
        try {
            dataFolder.checkSpace(size);
            Files.createDirectories(folder);
            try (OutputStream stored = Files.newOutputStream(path);
                    OutputStream out = dataFolder.encrypting(stored, path)) {
                picture.bytes().writeTo(out);
            }
            // Opened first, since the cache may evict it at once.
            bytes = read(path);
            entry.complete(new Kept(path, picture.contentType(), size));
        } catch (IOException | Problem full) {
            // With a full disk, the image is served without being cached.
            FileUtils.deleteQuietly(path.toFile());
            Memory.current().reserveAtMost(2L * size);
            bytes = new ByteArrayInputStream(picture.bytes().toByteArray());
        }
        return rendition(file, picture.contentType(), size, bytes);
    }

    private InputStream read(Path path) throws IOException {
        return dataFolder.decrypting(Files.newInputStream(path), path);
    }

    private static Rendition rendition(StoredFile file, String contentType, int size, InputStream bytes) {
        String name = file.filename();
        return new Rendition(
                contentType.equals(file.contentType())
                        ? name
                        : name.substring(0, FilePaths.extensionAt(name))
                                + (contentType.equals("image/png") ? ".png" : ".jpg"),
                contentType,
                size,
                bytes);
    }

    @EventListener
    public void drop(FilesRemoved removed) {
        drop(removed.files().stream()
                .filter(file -> Resizer.TYPES.contains(file.contentType()))
                .map(StoredFile::id)
                .collect(Collectors.toSet()));
    }

    /** For files that have expired, or that another node has deleted. */
    @EventListener(SweepEvent.class)
    public void dropOrphans() {
        List<String> ids = index.keySet().stream().map(Key::fileId).distinct().toList();
        Set<String> gone = new HashSet<>(ids);
        for (int from = 0; from < ids.size(); from += BATCH) {
            gone.removeAll(files.existing(ids.subList(from, Math.min(ids.size(), from + BATCH))));
        }
        drop(gone);
    }

    private void drop(Set<String> fileIds) {
        if (!fileIds.isEmpty()) {
            index.keySet().removeIf(key -> fileIds.contains(key.fileId()));
        }
    }
}
