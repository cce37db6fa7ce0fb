package dev.partwise.storage.blob;

import org.jspecify.annotations.Nullable;

/**
 * A key of the form GROUP-NUMBER. A store may pack a group's blobs together, and finds each by its key alone. The
 * database therefore stores no offsets, and an older database still finds blobs that have moved.
 */
public record PackSlot(String group, int number) {
    /** A group's numbers run from 1 to this. It is part of the stored format. */
    public static final int LAST = 511;

    private static final int DIGITS = 3;

    /** Null for a key of another form. */
    public static @Nullable PackSlot of(String key) {
        int dash = key.length() - DIGITS - 1;
        if (dash < 1 || key.charAt(dash) != '-') {
            return null;
        }
        int number = 0;
        for (int i = dash + 1; i < key.length() && number >= 0; i++) {
            number = number << 4 | Character.digit(key.charAt(i), 16);
        }
        return number < 1 || number > LAST ? null : new PackSlot(key.substring(0, dash), number);
    }

    public String key() {
        return group + "-" + Integer.toHexString(1 << (4 * DIGITS) | number).substring(1);
    }
}
