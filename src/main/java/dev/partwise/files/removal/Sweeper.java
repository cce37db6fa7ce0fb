package dev.partwise.files.removal;

import dev.partwise.files.catalog.Contents;
import dev.partwise.files.catalog.FileSearch;
import dev.partwise.files.catalog.Holds;
import dev.partwise.files.tree.Filing;
import dev.partwise.platform.settings.Settings;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.cleanup.BlobKeys;
import dev.partwise.storage.cleanup.BlobUser;
import dev.partwise.storage.cleanup.Leftovers;
import dev.partwise.storage.cleanup.Sweep;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.scheduling.annotation.SchedulingConfigurer;
import org.springframework.scheduling.config.ScheduledTaskRegistrar;
import org.springframework.stereotype.Component;

/** Removes what has expired, what was deleted and what a crash left: only ever what it can prove to be so. */
@Component
final class Sweeper implements SchedulingConfigurer {
    private static final Logger log = LoggerFactory.getLogger(Sweeper.class);

    private final Removal removal;
    private final Contents contents;
    private final BlobStore blobs;
    private final BlobKeys blobKeys;
    private final Duration interval;

    private final FileSearch search;
    private final Filing filing;

    private final List<BlobUser> users;
    private final Holds holds;
    private final ApplicationEventPublisher events;

    Sweeper(
            List<BlobUser> users,
            FileSearch search,
            Filing filing,
            Removal removal,
            Contents contents,
            BlobStore blobs,
            BlobKeys blobKeys,
            Holds holds,
            ApplicationEventPublisher events,
            Settings settings) {
        this.events = events;
        this.holds = holds;

        this.removal = removal;
        this.contents = contents;
        this.blobs = blobs;
        this.blobKeys = blobKeys;
        this.users = users;
        this.search = search;
        this.filing = filing;
        this.interval = settings.sweepInterval();
    }

    private interface Step {
        void run() throws IOException;
    }

    @Override
    public void configureTasks(ScheduledTaskRegistrar tasks) {
        tasks.addFixedDelayTask(this::sweep, interval);
    }

    private void sweep() {
        // Each on its own: on a full disk one may fail while another frees space.
        for (Step step : List.<Step>of(
                () -> Leftovers.resolve(blobs, blobKeys, this::listed),
                removal::removeExpired,
                holds::removeEnded,
                contents::purge,
                search::indexNewFiles,
                filing::catchUpAll,
                () -> events.publishEvent(new Sweep()))) {
            try {
                step.run();
            } catch (IOException | RuntimeException e) {
                log.warn("Sweeping failed and will be tried again: {}", e.toString());
            }
        }
    }

    private Set<String> listed(List<String> keys) {
        return users.stream().flatMap(user -> user.listed(keys).stream()).collect(Collectors.toSet());
    }
}
