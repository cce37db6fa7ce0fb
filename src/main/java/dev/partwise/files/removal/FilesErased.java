package dev.partwise.files.removal;

import dev.partwise.files.catalog.StoredFile;
import java.util.List;

/** Published in the transaction that erases these files, so that other areas forget their names too. */
public record FilesErased(List<StoredFile> files) {}
