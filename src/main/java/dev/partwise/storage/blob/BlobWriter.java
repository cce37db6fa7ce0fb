package dev.partwise.storage.blob;

import dev.partwise.platform.io.BlockOutput;

/** Writes one blob, from one thread at a time. {@link #close} starts finishing it, and the store's sync waits. */
public abstract class BlobWriter extends BlockOutput {
    /** Passes on what is known about the file so far, for a store that must send the label with the bytes. */
    public void describe(BlobLabel label) {}

    /** The bytes until the next point at which the blob can be closed and still be extended, if the store has any. */
    public long bytesUntilBoundary() {
        return Long.MAX_VALUE;
    }

    /** Releases the writer's resources without finishing the blob. Does nothing after {@link #close}. */
    public abstract void abandon();
}
