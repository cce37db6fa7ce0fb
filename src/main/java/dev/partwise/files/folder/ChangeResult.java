package dev.partwise.files.folder;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.tree.Item;
import java.util.List;

/**
 * The result of a change to the folder tree.
 *
 * @param replaced whether the path was taken before
 * @param erased the files that the change deleted
 */
public record ChangeResult(Item item, boolean replaced, List<StoredFile> erased) {}
