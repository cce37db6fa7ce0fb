package dev.partwise.files.activity;

import dev.partwise.files.catalog.PathSql;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.io.Threads;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Records downloads in batches, so that none waits for a write. A crash loses those of the last second. */
@Component
public final class DownloadLog implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(DownloadLog.class);
    private static final String SHARE = "partwise.share-download";
    private static final int MOST_WAITING = 10_000;

    /** A member's requests for ranges of one file count once in this time. */
    private static final Duration SAME_DOWNLOAD = Duration.ofHours(1);

    /**
     * The path is read at the write, so that a file that was erased meanwhile does not get its name back. One that has
     * gone to another space gets only the name that it had, since its new path is not for this space to know.
     */
    private static final String INSERT =
            "insert into activity (space, type, " + Actor.COLUMNS + ", happened_at, file_id, link_id, path)"
                    + " select column8, 'file.downloaded', column1, column2, column3, column4, column5, column6,"
                    + " case when column1 = 'link' then column2 end, (select case when f.owner = column8 then "
                    + PathSql.ANY_FILE + " else column9 end from files f where f.id = column6)"
                    + " from (values %s) v where column7 > column5 or not exists (select 1 from activity where file_id = column6"
                    + " and happened_at between column7 and column5 and actor_id = column2 and type = 'file.downloaded')";

    private final Database db;
    private final BlockingQueue<Download> waiting = new ArrayBlockingQueue<>(MOST_WAITING);
    private final ReentrantLock writing = new ReentrantLock();
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(Threads.daemons("downloads-"));

    /** A member, or a share with the time at which it counted this download. That time is 0 for a member. */
    private record Downloader(String space, Actor actor, long countedAt) {}

    private record Download(Downloader by, String fileId, String filename, long time, boolean ranged) {
        @Nullable
        Object[] row() {
            long sameSince = by.countedAt() == 0 ? time - SAME_DOWNLOAD.toMillis() : time;
            return by.actor().columnsAnd(time, fileId, ranged ? sameSince : Long.MAX_VALUE, by.space(), filename);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // flush throws nothing.
    DownloadLog(Database db) {
        this.db = db;
        timer.scheduleWithFixedDelay(this::flush, 1, 1, TimeUnit.SECONDS);
    }

    /** Marks the request as part of a share's download. A share's title is a file's name, so the record has another. */
    public static void byShare(HttpServletRequest request, String space, String shareId, Instant countedAt) {
        request.setAttribute(SHARE, new Downloader(space, Actor.link(shareId, "Share link"), countedAt.toEpochMilli()));
    }

    /** Does nothing for a request that is neither a member's nor a share's, such as that of a signed URL. */
    public void add(HttpServletRequest request, StoredFile file) {
        add(request, file, request.getHeader("Range") != null);
    }

    /** The same for a part of the file that no Range header asks for, such as a page of its lines. */
    public void addPart(HttpServletRequest request, StoredFile file) {
        add(request, file, true);
    }

    private void add(HttpServletRequest request, StoredFile file, boolean ranged) {
        Downloader by = request.getAttribute(Caller.ATTRIBUTE) instanceof Caller caller
                ? new Downloader(caller.owner(), caller.actor(), 0)
                : (Downloader) request.getAttribute(SHARE);
        if (by == null || request.getMethod().equals("HEAD")) {
            return;
        }
        Download download = new Download(
                by, file.id(), file.filename(), by.countedAt() == 0 ? db.millis() : by.countedAt(), ranged);
        while (!waiting.offer(download)) {
            flush();
        }
    }

    /** Writes the downloads that wait on this node. A full disk still serves downloads, so a failure only is logged. */
    public void flush() {
        writing.lock();
        try {
            List<Download> batch = new ArrayList<>();
            waiting.drainTo(batch);
            Set<List<Object>> seen = new HashSet<>();
            batch.stream()
                    .filter(download -> seen.add(List.of(download.by(), download.fileId())) || !download.ranged())
                    .collect(Collectors.groupingBy(download -> download.by().space()))
                    .forEach(this::write);
        } finally {
            writing.unlock();
        }
    }

    private void write(String space, List<Download> downloads) {
        try {
            db.write(space, () -> {
                db.updateRows(
                        INSERT,
                        "(?, ?, ?, ?, ?, ?, ?, ?, ?)",
                        downloads.stream().map(Download::row).toList());
                return space;
            });
        } catch (RuntimeException e) {
            log.warn("Could not record {} downloads: {}", downloads.size(), e.toString());
        }
    }

    @Override
    public void close() {
        timer.shutdown();
        flush();
    }
}
