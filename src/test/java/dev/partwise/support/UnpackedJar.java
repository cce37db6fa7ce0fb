package dev.partwise.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/** The built jar, unpacked and with a class archive as docs/operations.md describes. It starts in half the time. */
final class UnpackedJar {
    static final List<String> JAVA =
            List.of(Commands.java(), "-Xmx128m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");
    static final Path SHIPPED = Path.of("target/partwise.jar").toAbsolutePath();

    private static final Path FOLDER = Path.of("target/unpacked").toAbsolutePath();
    private static final Path JAR = FOLDER.resolve("partwise.jar");
    private static final Path ARCHIVE = FOLDER.resolve("classes.jsa");

    private UnpackedJar() {}

    /** Java's arguments that run it. The first test process to ask unpacks it, and the others wait. */
    static synchronized List<String> arguments() {
        try (FileChannel channel = FileChannel.open(
                        Path.of("target/unpacked.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                FileLock lock = channel.lock()) {
            if (ARCHIVE.toFile().lastModified() < SHIPPED.toFile().lastModified()) {
                FileSystemUtils.deleteRecursively(FOLDER);
                java("-Djarmode=tools", "-jar", SHIPPED.toString(), "extract", "--destination", FOLDER.toString());
                java(
                        "-XX:ArchiveClassesAtExit=" + ARCHIVE,
                        "-Dspring.context.exit=onRefresh",
                        "-jar",
                        JAR.toString(),
                        "--server.port=0",
                        "--partwise.data-dir=" + TestServer.newFolder());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return List.of("-XX:SharedArchiveFile=" + ARCHIVE, "-jar", JAR.toString());
    }

    private static void java(String... arguments) throws IOException {
        Commands.run(new ProcessBuilder(
                        Stream.concat(JAVA.stream(), Stream.of(arguments)).toList()))
                .ok();
    }
}
