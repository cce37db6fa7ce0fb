package dev.partwise.platform.settings;

import java.util.List;
import java.util.Locale;

/** Formats byte counts in the units that the settings use: 1 KB is 1,024 bytes. */
public final class Sizes {
    private static final List<String> UNITS = List.of("KB", "MB", "GB", "TB", "PB", "EB");

    private Sizes() {}

    public static String format(long bytes) {
        if (bytes < 1024) {
            return bytes == 1 ? "1 byte" : bytes + " bytes";
        }
        int unit = (63 - Long.numberOfLeadingZeros(bytes)) / 10;
        String number = String.format(Locale.ROOT, "%.1f", bytes / (double) (1L << (10 * unit)));
        return number.replace(".0", "") + " " + UNITS.get(unit - 1);
    }
}
