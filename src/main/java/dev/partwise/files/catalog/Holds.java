package dev.partwise.files.catalog;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.storage.cleanup.LifeSigns;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Keeps the bytes of files that are being sent, though the files be deleted or expire meanwhile. */
@Component
public final class Holds {
    private static final Logger log = LoggerFactory.getLogger(Holds.class);

    private final Database db;
    private final Contents contents;
    private final LifeSigns lifeSigns;
    /** Holds that have ended while the catalog was out of reach. */
    private final Set<String> ended = ConcurrentHashMap.newKeySet();

    /** A single node keeps it in memory alone, so that a full disk still serves downloads. */
    public final class Hold implements AutoCloseable {
        private final String id = Ids.next();
        private final HeldContents held = new HeldContents();
        private boolean recorded;

        private Hold() {}

        /** From now on it holds only the contents with these hashes. */
        public void narrowTo(Collection<String> hashes) {
            record(hashes);
            held.narrowTo(hashes);
        }

        private void record(Collection<String> hashes) {
            if (lifeSigns.isShared() && (recorded || !hashes.isEmpty())) {
                recorded = true;
                db.write(() -> {
                    db.queue("delete from holds where id = ?", id);
                    db.queue(
                            "insert into holds (id, run, sha256) select ?, ?, unnest(string_to_array(?, ','))",
                            id,
                            lifeSigns.id(),
                            String.join(",", hashes));
                    return id;
                });
            }
        }

        /** The memory that it takes. */
        public long bytes() {
            return held.bytes();
        }

        @Override
        public void close() {
            contents.unpin(held);
            if (recorded) {
                ended.add(id);
                removeEnded();
            }
        }
    }

    Holds(Database db, Contents contents, LifeSigns lifeSigns) {
        this.db = db;
        this.contents = contents;
        this.lifeSigns = lifeSigns;
    }

    public Hold hold(List<StoredFile> files) {
        Hold hold = new Hold();
        hold.narrowTo(files.stream().map(StoredFile::sha256).distinct().toList());
        contents.pin(hold.held);
        return hold;
    }

    /** Holds every content until it is narrowed, so that none of the files that are listed meanwhile can lose its bytes. */
    public Hold holdAll() {
        Hold hold = new Hold();
        hold.record(List.of("*"));
        contents.pin(hold.held);
        return hold;
    }

    /** Also those of nodes that have died. */
    public void removeEnded() {
        try {
            for (String id : List.copyOf(ended)) {
                db.update("delete from holds where id = ? or run in (select id from runs where ended = 1)", id);
                ended.remove(id);
            }
        } catch (RuntimeException e) {
            log.warn("A download's hold on its files is left for the sweeper: {}", e.toString());
        }
    }
}
