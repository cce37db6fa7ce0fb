package dev.partwise.preview.image;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.download.Rendition;
import dev.partwise.files.removal.FilesRemoved;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.preview.image.job.Picture;
import dev.partwise.preview.image.job.PictureFormat;
import dev.partwise.storage.cleanup.SweepEvent;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Keeps the pictures that were made, up to a size limit, until their file is erased. */
@Component
final class PictureCache {
    private static final Logger log = LoggerFactory.getLogger(PictureCache.class);

    /** What a small file takes on disk. */
    private static final int BLOCK = 4096;

    private static final int BATCH = 500;

    private final Resizer resizer;
    private final FileCatalog files;
    private final PictureFiles folder;
    private final ConcurrentMap<Key, CompletableFuture<PictureFiles.@Nullable Entry>> index;

    private record Key(String fileId, String variant) {}

    PictureCache(Resizer resizer, FileCatalog files, PictureFiles folder, Settings settings) {
        this.resizer = resizer;
        this.files = files;
        this.folder = folder;
        this.index = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(settings.pictures().cacheSize().toBytes())
                .<Key, PictureFiles.@Nullable Entry>weigher(
                        (key, kept) -> kept == null ? 0 : (kept.size() / BLOCK + 1) * BLOCK)
                .<Key, PictureFiles.@Nullable Entry>removalListener((key, kept, cause) -> {
                    if (kept != null) {
                        folder.delete(kept.name());
                    }
                })
                .<Key, PictureFiles.@Nullable Entry>buildAsync()
                .asMap();
        folder.list()
                .forEach(kept ->
                        index.put(new Key(kept.fileId(), kept.variant()), CompletableFuture.completedFuture(kept)));
    }

    /** Concurrent requests share one decoding. */
    Rendition open(StoredFile file, Variant variant) throws IOException {
        Key key = new Key(file.id(), resizer.nameOf(variant));
        while (true) {
            CompletableFuture<PictureFiles.@Nullable Entry> mine = new CompletableFuture<>();
            CompletableFuture<PictureFiles.@Nullable Entry> earlier = index.putIfAbsent(key, mine);
            if (earlier == null) {
                try {
                    Picture picture = resizer.make(file, variant, false);
                    mine.complete(write(key, picture));
                    return rendition(
                            file, picture.format(), picture.bytes().length, new ByteArrayInputStream(picture.bytes()));
                } finally {
                    // After a failure, each waiting request retries on its own.
                    mine.complete(null);
                }
            }
            PictureFiles.Entry kept = earlier.join();
            try {
                if (kept != null) {
                    return rendition(file, kept.format(), kept.size(), folder.open(kept));
                }
            } catch (NoSuchFileException dropped) {
                log.debug("A cached image was evicted just as it was requested");
            }
            index.remove(key, earlier);
        }
    }

    /** Makes it in the background. No request waits for that, since it may get no processor time. */
    void prepare(StoredFile file, Variant variant) throws IOException {
        Key key = new Key(file.id(), resizer.nameOf(variant));
        PictureFiles.Entry made = index.containsKey(key) ? null : write(key, resizer.make(file, variant, true));
        if (made != null
                && (files.existing(List.of(file.id())).isEmpty()
                        || index.putIfAbsent(key, CompletableFuture.completedFuture(made)) != null)) {
            folder.delete(made.name());
        }
    }

    /** With a full disk, a picture is served without being cached. */
    private PictureFiles.@Nullable Entry write(Key key, Picture picture) {
        try {
            return folder.write(key.fileId(), key.variant(), picture);
        } catch (IOException | Problem full) {
            return null;
        }
    }

    private static Rendition rendition(StoredFile file, PictureFormat format, int size, InputStream bytes) {
        String name = file.filename();
        return new Rendition(
                format.contentType().equals(file.contentType())
                        ? name
                        : name.substring(0, FilePaths.extensionAt(name)) + format.extension(),
                format.contentType(),
                size,
                bytes);
    }

    @EventListener
    public void drop(FilesRemoved removed) {
        drop(removed.files().stream()
                .filter(resizer::canShow)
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
