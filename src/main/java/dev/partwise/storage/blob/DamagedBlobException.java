package dev.partwise.storage.blob;

import dev.partwise.platform.error.ErrorCode;
import java.io.IOException;

/** An encrypted blob's bytes are not those that were written. */
public final class DamagedBlobException extends IOException {
    private static final long serialVersionUID = 1;

    public DamagedBlobException(String key) {
        super(
                "The blob " + key + " is damaged",
                ErrorCode.INTERNAL.problem("The stored bytes of this file are damaged (blob " + key + ")."));
    }
}
