package dev.partwise.platform.settings;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Each key is given as text or as a file that holds it. */
public record EncryptionSettings(
        @Nullable String key,
        @Nullable Path keyFile,
        @Nullable String previousKey,
        @Nullable Path previousKeyFile) {
    public boolean isUsed() {
        return key != null || keyFile != null;
    }

    @Override
    public String toString() {
        return isUsed() ? "a key" : "no key";
    }
}
