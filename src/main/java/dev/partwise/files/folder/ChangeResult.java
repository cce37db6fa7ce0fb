package dev.partwise.files.folder;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.tree.Item;
import java.util.List;

/**
 * What a change has led to.
 *
 * @param replaced whether something stood at its path before
 * @param erased the files that went for it
 */
public record ChangeResult(Item item, boolean replaced, List<StoredFile> erased) {}
