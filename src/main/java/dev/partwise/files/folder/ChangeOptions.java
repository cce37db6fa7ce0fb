package dev.partwise.files.folder;

/**
 * Options for a change to the folder tree.
 *
 * @param overwrite whether an existing item at the target is replaced
 * @param likeDisk as in a file system: missing parent folders are not created, and a file and a folder share names
 * @param check runs first in the transaction, and refuses the change by throwing a problem
 */
public record ChangeOptions(boolean overwrite, boolean likeDisk, Runnable check) {
    public static ChangeOptions plain(boolean overwrite) {
        return new ChangeOptions(overwrite, false, () -> {});
    }
}
