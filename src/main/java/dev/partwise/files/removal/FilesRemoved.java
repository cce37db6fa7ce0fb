package dev.partwise.files.removal;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.storage.cleanup.SweepEvent;
import java.util.List;

/** Published on the node that erased these files, after the commit. For expired files, use {@link SweepEvent}. */
public record FilesRemoved(List<StoredFile> files) {}
