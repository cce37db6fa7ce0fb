package dev.partwise.upload.commit;

import dev.partwise.files.catalog.Upload;

/** A precondition for storing an upload, and the removal of whatever the upload replaces. */
public interface WriteCondition {
    /** Runs before the body is read, and again at the start of the commit. It rejects by throwing a Problem. */
    void check();

    /** How many bytes of the sender's quota {@link #makeRoom} is likely to free. */
    default long bytesFreed() {
        return 0;
    }

    /** False if the folders that the upload makes should go with their last file. */
    default boolean keepsFolders() {
        return true;
    }

    /** Runs in the commit, after the check and before the upload is charged. */
    default void makeRoom() {}

    /** Runs in the commit, once the upload's files have their places. */
    default void placed(Upload upload) {}
}
