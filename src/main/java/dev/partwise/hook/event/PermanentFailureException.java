package dev.partwise.hook.event;

import java.io.IOException;

/** A receiver's refusal that another attempt would not change. The delivery is marked failed at once. */
public final class PermanentFailureException extends IOException {
    private static final long serialVersionUID = 1;

    public PermanentFailureException(String message) {
        super(message);
    }
}
