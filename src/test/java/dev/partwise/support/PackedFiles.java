package dev.partwise.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads a data folder's packs as docs/architecture.md describes them, without the server's code. */
public final class PackedFiles {
    private PackedFiles() {}

    public static List<Path> packs(Path dataDir) {
        File[] packs = dataDir.resolve("blobs/packs").toFile().listFiles();
        return packs == null
                ? List.of()
                : Stream.of(packs).map(File::toPath).sorted().toList();
    }

    /** Empty for a file that has just gone. */
    public static byte[] read(Path file) {
        try {
            return Files.readAllBytes(file);
        } catch (NoSuchFileException e) {
            return new byte[0];
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** How many contents they hold, settled or not. */
    public static long count(Path dataDir) {
        return packs(dataDir).stream()
                .map(pack -> ByteBuffer.wrap(Arrays.copyOf(read(pack), 8192)))
                .mapToLong(table -> IntStream.range(1, 512)
                        .filter(n ->
                                (table.get(16 * n) == 1 || table.get(16 * n) == 2) && table.getInt(16 * n + 8) != 0)
                        .count())
                .sum();
    }

    /** Where the bytes stand in the file, or -1. */
    public static int find(Path file, byte[] bytes) {
        return new String(read(file), ISO_8859_1).indexOf(new String(bytes, ISO_8859_1));
    }

    public static boolean hold(Path dataDir, byte[] bytes) {
        return packs(dataDir).stream().anyMatch(pack -> find(pack, bytes) >= 0);
    }

    public static long size(Path dataDir) {
        return packs(dataDir).stream().mapToLong(pack -> pack.toFile().length()).sum();
    }
}
