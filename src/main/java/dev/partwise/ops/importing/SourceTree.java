package dev.partwise.ops.importing;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.platform.text.FilePaths;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Walks the folder that is imported. It follows no link, and only reads. */
final class SourceTree {
    private final Path root;
    private final Path dataFolder;

    /** A regular file as it was when its folder was read, and the path that it is to have. */
    record Source(Path file, String path, BasicFileAttributes seen) {
        /** Null for a time before 1970, which cannot be stored. */
        @Nullable
        Instant time() {
            long millis = seen.lastModifiedTime().toMillis();
            return millis < 0 ? null : Instant.ofEpochMilli(millis);
        }

        InputStream open() throws IOException {
            return Files.newInputStream(file, LinkOption.NOFOLLOW_LINKS);
        }

        /** Also false if a folder above it has become a link. */
        boolean isUnchanged() throws IOException {
            BasicFileAttributes now = attributes(file);
            return Objects.equals(now.fileKey(), seen.fileKey())
                    && now.size() == seen.size()
                    && now.lastModifiedTime().equals(seen.lastModifiedTime())
                    && file.toRealPath().equals(file);
        }
    }

    interface Visitor {
        /** Gets each folder with the files that are directly in it, before the folders in it. */
        void folder(String path, List<Source> files) throws IOException;

        default void skipped(Path entry, String cause) {}

        default void unreadable(Path entry, String cause) {}
    }

    SourceTree(Path root, Path dataFolder) throws IOException {
        this.root = root.toRealPath();
        this.dataFolder = dataFolder.toRealPath();
        if (this.root.startsWith(this.dataFolder)) {
            throw new StartupException(root + " is in the data folder.", "Name the folder that has your files.");
        }
    }

    void walk(String into, Visitor visitor) throws IOException {
        walk(root, into, visitor);
    }

    private void walk(Path folder, String path, Visitor visitor) throws IOException {
        List<Path> entries;
        try (Stream<Path> listed = Files.list(folder)) {
            entries = listed.sorted().toList();
        } catch (IOException | UncheckedIOException e) {
            visitor.unreadable(folder, describe(e));
            return;
        }
        Map<String, Source> files = new LinkedHashMap<>();
        Map<String, Source> folders = new LinkedHashMap<>();
        for (Path entry : entries) {
            try {
                BasicFileAttributes seen = attributes(entry);
                if (entry.equals(dataFolder)) {
                    visitor.skipped(entry, "the data folder");
                } else if (!seen.isDirectory() && !seen.isRegularFile()) {
                    visitor.skipped(entry, seen.isSymbolicLink() ? "a link" : "a device, pipe or socket");
                } else {
                    Source source = new Source(entry, FilePaths.exact(FilePaths.join(path, name(entry))), seen);
                    if ((seen.isDirectory() ? folders : files).putIfAbsent(source.path(), source) != null) {
                        visitor.unreadable(entry, "another has the same name in another Unicode form");
                    }
                }
            } catch (IOException | Problem e) {
                visitor.unreadable(entry, describe(e));
            }
        }
        visitor.folder(path, List.copyOf(files.values()));
        for (Source inner : folders.values()) {
            walk(inner.file(), inner.path(), visitor);
        }
    }

    private static String name(Path entry) throws IOException {
        String name = String.valueOf(entry.getFileName());
        if (name.contains("\uFFFD")) {
            throw new IOException(
                    "its name is not in the encoding of the locale. If it is UTF-8, set LC_ALL=C.UTF-8, and otherwise rename it");
        }
        return name;
    }

    private static BasicFileAttributes attributes(Path entry) throws IOException {
        return Files.readAttributes(entry, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
    }

    static String describe(Exception failure) {
        return failure instanceof AccessDeniedException
                ? "this user may not read it"
                : failure instanceof NoSuchFileException ? "it has gone" : String.valueOf(failure.getMessage());
    }
}
