package dev.partwise.files.catalog;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.storage.cleanup.Heartbeats;
import dev.partwise.storage.cleanup.Runs;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Keeps the bytes of files that are being sent, even if the files are deleted or expire meanwhile. */
@Component
public final class BlobPins {
    private static final Logger log = LoggerFactory.getLogger(BlobPins.class);

    private final Database db;
    private final FileContents contents;
    private final Heartbeats heartbeats;
    /** The ids of closed pins whose rows are not deleted yet, for example because the database was down. */
    private final Set<String> ended = ConcurrentHashMap.newKeySet();

    /** One download's pin. A single node keeps it only in memory, so that a full disk still serves downloads. */
    public final class Pin implements AutoCloseable {
        private final String id = Ids.next();
        private final PinnedHashes pinned = new PinnedHashes();
        private boolean recorded;

        private Pin() {}

        /** Reduces the pin to the contents with these hashes. */
        public void narrowTo(Collection<String> hashes) {
            record(hashes);
            pinned.narrowTo(hashes);
        }

        private void record(Collection<String> hashes) {
            if (heartbeats.isShared() && (recorded || !hashes.isEmpty())) {
                recorded = true;
                db.write(() -> {
                    db.sql("delete from holds where id = ?", id).update();
                    db.sql(
                                    "insert into holds (id, run, sha256) select ?, ?, unnest(string_to_array(?, ','))",
                                    id,
                                    heartbeats.id(),
                                    String.join(",", hashes))
                            .update();
                    return id;
                });
            }
        }

        /** The bytes of memory that the pin uses. */
        public long bytes() {
            return pinned.bytes();
        }

        @Override
        public void close() {
            contents.unpin(pinned);
            if (recorded) {
                ended.add(id);
                removeEnded();
            }
        }
    }

    BlobPins(Database db, FileContents contents, Heartbeats heartbeats) {
        this.db = db;
        this.contents = contents;
        this.heartbeats = heartbeats;
    }

    public Pin pin(List<StoredFile> files) {
        Pin pin = new Pin();
        pin.narrowTo(files.stream().map(StoredFile::sha256).distinct().toList());
        contents.pin(pin.pinned);
        return pin;
    }

    /** Pins all contents until it is narrowed, so that no file loses its bytes while it is being listed. */
    public Pin pinAll() {
        Pin pin = new Pin();
        pin.record(List.of("*"));
        contents.pin(pin.pinned);
        return pin;
    }

    /** Deletes the rows of closed pins, together with those of dead nodes. */
    public void removeEnded() {
        try {
            for (String id : List.copyOf(ended)) {
                db.update("delete from holds where id = ? or run not in " + Runs.LIVE, id);
                ended.remove(id);
            }
        } catch (RuntimeException e) {
            log.warn("Could not release a download's pin on its files. The sweeper will try again: {}", e.toString());
        }
    }
}
