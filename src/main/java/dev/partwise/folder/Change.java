package dev.partwise.folder;

import dev.partwise.catalog.StoredFile;
import dev.partwise.tree.Item;
import java.util.List;

/**
 * What a change has led to.
 *
 * @param replaced whether something stood at its path before
 * @param erased the files that went for it
 */
public record Change(Item item, boolean replaced, List<StoredFile> erased) {}
