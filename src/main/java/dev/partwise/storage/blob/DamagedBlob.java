package dev.partwise.storage.blob;

import dev.partwise.platform.error.Code;
import java.io.IOException;

/** An encrypted blob's bytes are not those that were written. */
public final class DamagedBlob extends IOException {
    private static final long serialVersionUID = 1;

    public DamagedBlob(String key) {
        super(
                "The blob " + key + " is damaged",
                Code.INTERNAL.problem("The stored bytes of this file are damaged (blob " + key + ")."));
    }
}
