package dev.partwise.storage.blob;

import dev.partwise.platform.io.BlockOutput;

/** The bytes of one blob. {@link #close} starts to finish it, and the store's sync waits for that. Used by one thread at a time. */
public abstract class BlobWriter extends BlockOutput {
    /** Tells what is known of the file so far, for a store that can label a blob only as it sends it. */
    public void describe(BlobLabel label) {}

    /** How many more bytes bring it to a place where closing it does not keep it from being extended, if that matters. */
    public long bytesUntilBoundary() {
        return Long.MAX_VALUE;
    }

    /** Lets go of what the writer holds, without finishing. Does nothing after {@link #close}. */
    public abstract void abandon();
}
