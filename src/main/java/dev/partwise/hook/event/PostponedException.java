package dev.partwise.hook.event;

import java.io.IOException;

/** Makes a delivery wait for a limit, with all others of its account. That does not count as a failed attempt. */
public final class PostponedException extends IOException {
    private static final long serialVersionUID = 1;

    public PostponedException(String reason) {
        super(reason);
    }
}
