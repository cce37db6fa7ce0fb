package dev.partwise.ops.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.files.catalog.PathSql;
import dev.partwise.platform.db.DataSources;
import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.PackedFiles;
import dev.partwise.support.TestServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/** A data folder whose catalog a test can lose, with commands run in the test's own process. */
final class Recovery {
    final Path data;
    private final List<String> settings;

    Recovery(Path data, List<String> settings) {
        this.data = data;
        this.settings = settings;
    }

    TestServer start(String... more) {
        return TestServer.startIn(
                data, Stream.concat(settings.stream(), Stream.of(more)).toArray(String[]::new));
    }

    Commands.Result run(String... arguments) {
        PrintStream out = System.out;
        PrintStream err = System.err;
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        PrintStream both = new PrintStream(output, true, UTF_8);
        System.setOut(both);
        System.setErr(both);
        try {
            Stream<String> flags = Stream.concat(
                    settings.stream(), Stream.of("partwise.data-dir=" + data, "partwise.limits.min-free-disk=1MB"));
            int exit = Cli.run(Stream.concat(Stream.of(arguments), flags.map(flag -> "--" + flag))
                    .toArray(String[]::new));
            return new Commands.Result(exit, output.toString(UTF_8));
        } finally {
            System.setOut(out);
            System.setErr(err);
        }
    }

    /** Makes a backup and restores it into that folder. Returns what the backup printed. */
    String copyTo(Path folder, String... flags) {
        String backup = TestServer.newFolder().toString();
        String output =
                run(ArrayUtils.addAll(new String[] {"backup", backup}, flags)).ok();
        new Recovery(folder, List.of())
                .run(ArrayUtils.addAll(new String[] {"restore", backup}, flags))
                .ok();
        return output;
    }

    Path catalog() {
        return data.resolve("catalog.db");
    }

    void loseCatalog() throws IOException, SQLException {
        if (settings.isEmpty()) {
            Files.delete(catalog());
        } else {
            column("drop schema public cascade; create schema public");
        }
    }

    /** The first column of what a statement returns. */
    List<String> column(String sql) throws SQLException {
        String url = settings.isEmpty()
                ? DataSources.sqliteIn(data)
                : settings.get(0).split("=", 2)[1] + "?user=postgres";
        List<String> values = new ArrayList<>();
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            if (statement.execute(sql)) {
                for (ResultSet rows = statement.getResultSet(); rows.next(); ) {
                    values.add(rows.getString(1));
                }
            }
        }
        return values;
    }

    /** With KEY for each blob's key. */
    List<String> paths() throws SQLException {
        return column("select " + PathSql.FILE + " from files f").stream()
                .map(path -> path.replaceFirst("[a-z2-7-]{29}[a-z0-9]{3}", "KEY"))
                .toList();
    }

    /** The hash of each file that holds blobs. */
    Map<Path, String> bytesOnDisk() throws IOException {
        try (Stream<Path> files = Files.walk(data)) {
            return files.filter(file -> Files.isRegularFile(file)
                            && data.relativize(file).toString().matches("(blobs(?!.notes)|incoming).*"))
                    .collect(Collectors.toMap(file -> file, file -> Bytes.sha256(PackedFiles.read(file))));
        }
    }

    static String password(String output) {
        assertThat(output).containsOnlyOnce("Log in as admin");
        return output.replaceFirst("(?s).*with the password: (\\S+).*", "$1");
    }
}
