package dev.partwise.platform.db;

import com.zaxxer.hikari.HikariDataSource;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.settings.StartupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Chooses folders for SQLite's native library and temporary files, in case the system's is unusable. */
final class SqliteFolders {
    private static final String LIBRARY_FOLDER = "org.sqlite.tmpdir";

    private SqliteFolders() {}

    static void choose(HikariDataSource source, DataFolder folder) throws IOException {
        if (!Files.isWritable(DataFolder.systemTemporary())) {
            source.addDataSourceProperty(
                    "temp_store_directory", "'" + folder.work().toString().replace("'", "''") + "'");
        }
        boolean chosen =
                System.getProperty(LIBRARY_FOLDER) != null || System.getProperty("org.sqlite.lib.path") != null;
        if (chosen || allowsExecutables(DataFolder.systemTemporary())) {
            return;
        }
        if (!allowsExecutables(folder.work())) {
            throw new StartupException(
                    "SQLite's native library cannot be loaded: the temporary folder " + DataFolder.systemTemporary()
                            + " is read-only or noexec, and " + folder.work() + " is noexec.",
                    "Mount the data folder without noexec, or name another folder with java -D" + LIBRARY_FOLDER
                            + "=FOLDER.");
        }
        System.setProperty(LIBRARY_FOLDER, folder.work().toString());
    }

    /** On a noexec mount no file is reported as executable, whatever its permissions. */
    private static boolean allowsExecutables(Path folder) {
        try {
            Path probe = Files.createTempFile(folder, "partwise", null);
            boolean executable = probe.toFile().setExecutable(true) && Files.isExecutable(probe);
            Files.delete(probe);
            return executable;
        } catch (IOException unwritable) {
            return false;
        }
    }
}
