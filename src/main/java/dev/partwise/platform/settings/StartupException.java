package dev.partwise.platform.settings;

/** Fails startup with a message for the operator instead of a stack trace. */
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
