package dev.partwise.platform.db;

/** The commit failed but may have taken effect: the response was lost, or a sync failed after the write. */
public final class CommitInDoubtException extends RuntimeException {
    private static final long serialVersionUID = 1;

    CommitInDoubtException(Throwable cause) {
        super("The database did not confirm a commit", cause);
    }
}
