package dev.partwise.platform.settings;

/** Stops the start with a message for the operator in place of a stack trace. */
public final class StartupException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final String action;

    public StartupException(String description, String action) {
        super(description);
        this.action = action;
    }

    public String action() {
        return action;
    }
}
