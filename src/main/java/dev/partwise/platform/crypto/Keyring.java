package dev.partwise.platform.crypto;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.partwise.platform.settings.EncryptionSettings;
import dev.partwise.platform.settings.StartupException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The configured encryption keys. The key of an encrypted blob contains the id of its encryption key. */
public final class Keyring {
    private static final String KEY = "partwise.encryption.key";
    private static final String PREVIOUS = "partwise.encryption.previous-key";

    /** Precedes the encryption key's id in a blob key. Ids never contain this character. */
    private static final char MARK = '0';

    private final String source;
    private final @Nullable MasterKey current;
    private final @Nullable MasterKey previous;

    public Keyring(EncryptionSettings settings) {
        this.source = settings.keyFile() == null ? KEY : "The content of " + KEY + "-file";
        this.current = read(KEY, settings.key(), settings.keyFile());
        this.previous = read(PREVIOUS, settings.previousKey(), settings.previousKeyFile());
        if (current == null && previous != null) {
            throw new StartupException(
                    PREVIOUS + " is set, and " + KEY + " is not.", "Set " + KEY + " to the new key.");
        }
    }

    /** An empty key is refused, so that a secret that failed to load cannot turn encryption off. */
    private static @Nullable MasterKey read(String setting, @Nullable String text, @Nullable Path file) {
        if (text != null && file != null) {
            throw new StartupException(setting + " and " + setting + "-file are both set.", "Remove one of them.");
        }
        if (file == null) {
            return text == null ? null : parse(setting, text);
        }
        try (InputStream in = Files.newInputStream(file)) {
            return parse("The content of " + setting + "-file", new String(in.readNBytes(1024), US_ASCII));
        } catch (IOException e) {
            // The path is left out, because it may be the key itself, put in the wrong setting.
            throw new StartupException(
                    "The file that " + setting + "-file names cannot be read: "
                            + e.getClass().getSimpleName() + ".",
                    "Check its path, and that this user may read it.");
        }
    }

    private static MasterKey parse(String what, String text) {
        if (!text.strip().matches("[A-Za-z0-9+/]{43}=?")) {
            throw new StartupException(
                    what + (text.isBlank() ? " is empty." : " is not 32 bytes in base64."),
                    "Create a key with: openssl rand -base64 32");
        }
        return new MasterKey(Base64.getDecoder().decode(text.strip()), MasterKey.SEGMENT);
    }

    /** The key for new data, or null if encryption is off. */
    public @Nullable MasterKey current() {
        return current;
    }

    public Optional<MasterKey> find(String id) {
        return Stream.of(current, previous)
                .filter(Objects::nonNull)
                .filter(key -> key.id().equals(id))
                .findFirst();
    }

    /** The text that follows the process id in a new blob key. Empty if encryption is off. */
    public String mark() {
        return current == null ? "" : MARK + current.id();
    }

    /** The id of the key that this blob is encrypted with, or null for a plain one. */
    public static @Nullable String idIn(String blob) {
        int at = blob.indexOf(MARK) + 1;
        // A 0 further on is a digit of the blob's number.
        return at > 0 && at <= 10 && blob.length() > at + MasterKey.ID_LENGTH
                ? blob.substring(at, at + MasterKey.ID_LENGTH)
                : null;
    }

    /** Whether encryption is on and the blob is not encrypted with the current key. */
    public boolean isOutdated(String blob) {
        return current != null && !current.id().equals(idIn(blob));
    }

    /** Fails startup unless all these keys are configured. */
    public void require(Set<String> ids) {
        Optional<String> missing = ids.stream().filter(id -> find(id).isEmpty()).findFirst();
        if (missing.isEmpty()) {
            return;
        }
        if (current == null) {
            throw new StartupException(
                    "The files are encrypted, and " + KEY + " is not set. Nothing was deleted.",
                    "Set it, or " + KEY + "-file, to the key with the id " + missing.get() + ".");
        }
        throw ids.contains(current.id())
                ? new StartupException(
                        "Some files are encrypted with a key other than " + KEY + ". Nothing was deleted.",
                        "Set " + PREVIOUS + " to the key with the id " + missing.get()
                                + ", until the command change-key has finished.")
                : new StartupException(
                        source + " is not the key that the files are encrypted with: its id is " + current.id()
                                + ", but the files need " + missing.get() + ". Nothing was deleted.",
                        "Set the right key. To change the key, give the old one as " + PREVIOUS + ".");
    }
}
