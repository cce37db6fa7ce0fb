package dev.partwise.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.db.Ids;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Encryption keys as settings, and a search for what they should hide. */
public final class Keys {
    public static final String SECRET = "CONFIDENTIAL-";

    private Keys() {}

    public static String fresh() {
        return Bytes.base64(Bytes.fresh(32));
    }

    public static String setting(String key) {
        return "partwise.encryption.key=" + key;
    }

    /** Bytes like no others, of which any 40 hold {@link #SECRET}. */
    public static byte[] secret(int size) {
        return Arrays.copyOf(
                (SECRET + Ids.random(8) + "\n").repeat(size / 22 + 1).getBytes(UTF_8), size);
    }

    public static List<Path> files(Path folder) throws IOException {
        try (Stream<Path> all = Files.walk(folder)) {
            return all.filter(Files::isRegularFile).toList();
        }
    }

    public static List<Path> filesThatHold(Path folder, String text) throws IOException {
        return files(folder).stream()
                .filter(file -> PackedFiles.find(file, text.getBytes(UTF_8)) >= 0)
                .toList();
    }
}
