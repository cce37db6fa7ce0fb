package dev.partwise.upload.commit;

/** What has to hold for an upload to be stored, and what it takes the place of. */
public interface WriteCondition {
    /** Runs before the body is read, and again first within the commit. It refuses by throwing a problem. */
    void check();

    /** How many bytes of the sender's quota {@link #makeRoom} is likely to free. */
    default long bytesFreed() {
        return 0;
    }

    /** Within the commit, after the check and before the upload is charged. */
    default void makeRoom() {}
}
