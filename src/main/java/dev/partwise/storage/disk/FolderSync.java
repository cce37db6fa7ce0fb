package dev.partwise.storage.disk;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.storage.blob.BackgroundWrites;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;

/** Syncs a folder for many callers. All callers that arrive during one sync share the next. */
final class FolderSync {
    private final Path folder;
    private final ReentrantLock lock = new ReentrantLock();

    /** The sync that has not begun yet. */
    private final AtomicReference<CompletableFuture<Boolean>> next = new AtomicReference<>();

    FolderSync(Path folder) {
        this.folder = folder;
    }

    /** Returns once a sync that began after this call has succeeded. */
    void run() throws IOException {
        CompletableFuture<Boolean> own = new CompletableFuture<>();
        CompletableFuture<Boolean> joined = next.compareAndExchange(null, own);
        if (joined == null) {
            lock.lock();
            try {
                next.set(null);
                DataFolder.syncFolder(folder);
                own.complete(true);
            } catch (IOException | RuntimeException | Error e) {
                own.completeExceptionally(e);
            } finally {
                lock.unlock();
            }
        }
        BackgroundWrites.join(joined == null ? own : joined);
    }
}
