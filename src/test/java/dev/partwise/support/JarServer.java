package dev.partwise.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The built jar as a process of its own, started in an empty folder. */
public final class JarServer implements AutoCloseable {
    private static final Pattern PORT = Pattern.compile("Tomcat started on port (\\d+)");

    private final Process process;
    private final Path log;

    private JarServer(ProcessBuilder builder) throws IOException {
        Path folder = TestServer.newFolder();
        log = folder.resolve("output.log");
        process = builder.directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
    }

    /** The command that runs the {@link UnpackedJar}. The quick compiler alone halves the start-up time. */
    public static ProcessBuilder command(String... arguments) {
        List<String> command = new ArrayList<>(UnpackedJar.JAVA);
        command.addAll(UnpackedJar.arguments());
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command);
    }

    /** Makes a command run the jar as it is shipped, for the tests that depend on how its classes are loaded. */
    public static ProcessBuilder asShipped(ProcessBuilder builder) {
        builder.command().removeAll(UnpackedJar.arguments());
        builder.command().addAll(UnpackedJar.JAVA.size(), List.of("-jar", UnpackedJar.SHIPPED.toString()));
        return builder;
    }

    /** Settings are given as name=value. */
    public static ProcessBuilder serving(Path dataDir, String... settings) {
        return command(Stream.concat(Stream.of("server.port=0", "partwise.data-dir=" + dataDir), Stream.of(settings))
                .map(setting -> "--" + setting)
                .toArray(String[]::new));
    }

    public static JarServer start(Path dataDir, String... settings) throws IOException {
        return start(serving(dataDir, settings));
    }

    public static JarServer start(ProcessBuilder builder) throws IOException {
        JarServer server = new JarServer(builder);
        await().atMost(Duration.ofSeconds(90))
                .until(() -> server.log().contains("Partwise is ready") || !server.process.isAlive());
        assertThat(server.process.isAlive()).as(server::log).isTrue();
        return server;
    }

    public Http http() {
        return new Http("http://localhost:"
                + PORT.matcher(log()).results().findFirst().orElseThrow().group(1));
    }

    public String log() {
        try {
            return new String(Files.readAllBytes(log), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Its working folder. */
    public Path folder() {
        return log.getParent();
    }

    public Process process() {
        return process;
    }

    /** As kill -9 does. */
    public void kill() {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        kill();
    }
}
