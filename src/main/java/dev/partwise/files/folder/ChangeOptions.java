package dev.partwise.files.folder;

/**
 * How a change to the tree is made.
 *
 * @param overwrite whether what stands at the target goes
 * @param likeDisk folders are neither made on the way nor gone with their last file
 * @param check runs first within the write, and refuses by throwing a problem
 */
public record ChangeOptions(boolean overwrite, boolean likeDisk, Runnable check) {
    public static ChangeOptions plain(boolean overwrite) {
        return new ChangeOptions(overwrite, false, () -> {});
    }
}
