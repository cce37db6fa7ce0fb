package dev.partwise.platform.text;

import java.util.regex.Pattern;

/** Checks the addresses to which mail may be sent. */
public final class EmailAddresses {
    /** A bare email address, which every mail server reads the same way. */
    private static final Pattern BARE =
            Pattern.compile("(?=.{3,254}$)[\\w'+=&#-]++(?:\\.[\\w'+=&#-]++)*+@[A-Za-z0-9-]++(?:\\.[A-Za-z0-9-]++)*+");

    private EmailAddresses() {}

    public static boolean isBare(String address) {
        return BARE.matcher(address).matches();
    }
}
