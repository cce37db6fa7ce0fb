package dev.partwise.ops.backup;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.settings.StartupException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/**
 * A backup's folder. {@code contents/} is a blob store with the contents of all snapshots. Each snapshot is a folder with a
 * copy of the database, and with a blob store for what can change: the notes, and the segments of unfinished uploads. It
 * counts once it has been renamed to its time. These names are part of the stored format.
 */
record Snapshots(Path root) {
    static final String DATABASE = "snapshot.db";

    /** Of a snapshot that is not finished, or no longer kept. */
    private static final String UNUSED = "unused-";

    private static final DateTimeFormatter NAME = DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HHmmss.SSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private static final String EXPLANATION = """
            This folder is a backup of Partwise. Change nothing in it. To get the newest snapshot back:

                java -jar partwise.jar restore THIS-FOLDER --partwise.data-dir=EMPTY-FOLDER
            """;

    /** Accepts an earlier backup's folder, or a new or empty one. */
    static Snapshots create(Path folder) throws IOException {
        Snapshots snapshots = new Snapshots(folder);
        try {
            DataFolder.createDurably(folder);
        } catch (AccessDeniedException e) {
            throw unwritable(folder);
        }
        if (!Files.isWritable(folder)) {
            throw unwritable(folder);
        }
        if (!snapshots.exists()) {
            if (!FolderEntries.except(folder, "lost\\+found").isEmpty()) {
                throw new StartupException(
                        folder + " is not empty, and has no snapshots.",
                        Files.exists(folder.resolve("catalog.db"))
                                ? "It is a data folder, or a backup by an earlier release, which cannot be added to. Name a new folder."
                                : "Name a new or empty folder, or that of an earlier backup.");
            }
            Files.writeString(folder.resolve(DataFolder.BACKUP_MARKER), EXPLANATION);
        }
        DataFolder.createDurably(snapshots.folder());
        return snapshots;
    }

    private static StartupException unwritable(Path folder) {
        return new StartupException(
                "The backup's folder " + folder + " cannot be written.",
                "Give it to the user " + System.getProperty("user.name") + ", or name another.");
    }

    /** For reading. */
    static JdbcClient database(Path snapshot) {
        return JdbcClient.create(new DriverManagerDataSource("jdbc:sqlite:" + databaseUri(snapshot)));
    }

    static boolean isSound(JdbcClient database) {
        try {
            return database.sql("pragma quick_check(1)")
                    .query(String.class)
                    .single()
                    .equals("ok");
        } catch (DataAccessException unreadable) {
            return false;
        }
    }

    static String databaseUri(Path snapshot) {
        return snapshot.resolve(DATABASE).toUri() + "?immutable=1";
    }

    boolean exists() {
        return Files.exists(root.resolve(DataFolder.BACKUP_MARKER));
    }

    Path contents() {
        return root.resolve("contents");
    }

    private Path folder() {
        return root.resolve("snapshots");
    }

    Path at(Instant time) {
        return folder().resolve(NAME.format(time));
    }

    /** Oldest first. */
    List<Instant> times() throws IOException {
        return FolderEntries.except(folder(), "(?!\\d{4}-\\d\\d-\\d\\dT\\d{6}\\.\\d{3}Z$).*").stream()
                .map(snapshot -> NAME.parse(String.valueOf(snapshot.getFileName()), Instant::from))
                .sorted()
                .toList();
    }

    Path newUnused() {
        return folder().resolve(UNUSED + Ids.next());
    }

    List<Path> unused() throws IOException {
        return FolderEntries.except(folder(), "(?!" + UNUSED + ").*");
    }

    void rename(Path snapshot, Path to) throws IOException {
        Files.move(snapshot, to, StandardCopyOption.ATOMIC_MOVE);
        DataFolder.syncFolder(folder());
    }
}
