package dev.partwise.hook.mail;

import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.StartupException;
import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.InternetAddress;
import org.jspecify.annotations.Nullable;

/** Reads {@code partwise.mail.from}. */
public final class FromAddress {
    private FromAddress() {}

    /** Null if it is not set. */
    public static @Nullable InternetAddress of(Settings settings) {
        String from = settings.mail().from();
        if (from.isBlank()) {
            return null;
        }
        try {
            InternetAddress address = new InternetAddress(from, true);
            address.validate();
            return address;
        } catch (AddressException e) {
            throw new StartupException(
                    "partwise.mail.from is " + from + ", which is not an email address.",
                    "Write files@example.org, or Files <files@example.org>.");
        }
    }
}
