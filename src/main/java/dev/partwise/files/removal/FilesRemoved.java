package dev.partwise.files.removal;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.storage.cleanup.Sweep;
import java.util.List;

/** Published on the node that has deleted these files, once that is committed. Expiry is followed by a {@link Sweep}. */
public record FilesRemoved(List<StoredFile> files) {}
