package dev.partwise.files.removal;

import dev.partwise.files.catalog.BlobPins;
import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.search.NameIndex;
import dev.partwise.platform.settings.Settings;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.cleanup.BlobKeys;
import dev.partwise.storage.cleanup.BlobUser;
import dev.partwise.storage.cleanup.OrphanBlobs;
import dev.partwise.storage.cleanup.SweepEvent;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.commons.io.function.IORunnable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.scheduling.annotation.SchedulingConfigurer;
import org.springframework.scheduling.config.ScheduledTaskRegistrar;
import org.springframework.stereotype.Component;

/** Periodically removes data that it can prove to be expired, deleted or left over from a crash. */
@Component
final class Sweeper implements SchedulingConfigurer {
    private static final Logger log = LoggerFactory.getLogger(Sweeper.class);

    private final UploadRemover uploadRemover;
    private final FileContents contents;
    private final BlobStore blobs;
    private final BlobKeys blobKeys;
    private final Duration interval;

    private final NameIndex nameIndex;
    private final TrashPurger trashPurger;

    private final List<BlobUser> users;
    private final BlobPins blobPins;
    private final ApplicationEventPublisher events;

    Sweeper(
            List<BlobUser> users,
            NameIndex nameIndex,
            TrashPurger trashPurger,
            UploadRemover uploadRemover,
            FileContents contents,
            BlobStore blobs,
            BlobKeys blobKeys,
            BlobPins blobPins,
            ApplicationEventPublisher events,
            Settings settings) {
        this.events = events;
        this.blobPins = blobPins;

        this.uploadRemover = uploadRemover;
        this.contents = contents;
        this.blobs = blobs;
        this.blobKeys = blobKeys;
        this.users = users;
        this.nameIndex = nameIndex;
        this.trashPurger = trashPurger;
        this.interval = settings.sweepInterval();
    }

    @Override
    public void configureTasks(ScheduledTaskRegistrar tasks) {
        tasks.addFixedDelayTask(this::sweep, interval);
    }

    private void sweep() {
        // The steps fail independently: on a full disk one may fail while another frees space.
        for (IORunnable step : List.<IORunnable>of(
                () -> OrphanBlobs.resolve(blobs, blobKeys, this::listed),
                uploadRemover::removeExpired,
                trashPurger::sweep,
                blobPins::removeEnded,
                contents::purge,
                nameIndex::indexNewFiles,
                () -> events.publishEvent(new SweepEvent()))) {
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
