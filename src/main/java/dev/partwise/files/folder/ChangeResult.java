package dev.partwise.files.folder;

import dev.partwise.files.removal.TrashItem;
import dev.partwise.files.tree.Item;
import org.jspecify.annotations.Nullable;

/**
 * The result of a change to the folder tree.
 *
 * @param replaced whether the path was taken before
 * @param trashed what was at the path before
 */
public record ChangeResult(
        Item item, boolean replaced, @Nullable TrashItem trashed) {}
