package dev.partwise.files.removal;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.storage.cleanup.SweepEvent;
import java.util.List;

/** Published on the node that has deleted these files, once that is committed. Expiry is followed by a {@link SweepEvent}. */
public record FilesRemoved(List<StoredFile> files) {}
