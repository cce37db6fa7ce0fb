package dev.partwise.callout;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.datafolder.DataFolder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.springframework.util.FileSystemUtils;

/** Runs one program, never through a shell, with an event on standard input. */
public final class Command {
    private static final Path SETSID = Path.of("/usr/bin/setsid");
    private static final int KEPT = 4096;

    private final Arguments arguments;
    private final Duration timeout;
    private final DataFolder folder;

    /** The exit status and the last 4 KB of each stream. */
    public record Outcome(int exit, String output, String errors) {
        /** What a status means that the program did not choose: it could not be run, or a signal ended it. */
        public boolean isBroken() {
            return exit >= 126 && exit != 255;
        }

        public String describe() {
            String said = (errors.isBlank() ? output : errors).strip();
            return "exit status " + exit + (said.isEmpty() ? "" : ": " + said);
        }
    }

    public Command(List<String> templates, Duration timeout, DataFolder folder) {
        this.arguments = new Arguments(templates);
        this.timeout = timeout;
        this.folder = folder;
    }

    /** Its streams are files, so neither a program that reads nothing nor a child that lingers can block the call. */
    public Outcome run(String eventId, String json) throws IOException {
        List<String> command = arguments.fill(eventId, Arguments.read(json));
        boolean grouped = Files.isExecutable(SETSID);
        if (grouped) {
            // A process group of its own also holds the children whose parent has ended.
            command.addAll(0, List.of(SETSID.toString(), "--"));
        }
        Path streams = Files.createDirectory(folder.temporaryPath());
        try {
            ProcessBuilder builder = new ProcessBuilder(command)
                    .redirectInput(Files.writeString(streams.resolve("in"), json + "\n")
                            .toFile())
                    .redirectOutput(streams.resolve("out").toFile())
                    .redirectError(streams.resolve("err").toFile());
            builder.environment()
                    .keySet()
                    .removeIf(name -> name.toUpperCase(Locale.ROOT).startsWith("PARTWISE_ENCRYPTION_"));
            builder.environment().put("PARTWISE_EVENT_ID", eventId);
            int exit = finish(builder.start(), grouped);
            return new Outcome(exit, tail(streams.resolve("out")), tail(streams.resolve("err")));
        } finally {
            FileSystemUtils.deleteRecursively(streams.toFile());
        }
    }

    private int finish(Process process, boolean grouped) throws IOException {
        try {
            if (process.waitFor(timeout.toMillis(), TimeUnit.MILLISECONDS)) {
                return process.exitValue();
            }
            kill(process, grouped);
            throw new IOException("not finished within " + timeout.toMillis() + " ms");
        } catch (InterruptedException e) {
            kill(process, grouped);
            Thread.currentThread().interrupt();
            throw new IOException("the server is stopping", e);
        }
    }

    private static void kill(Process process, boolean grouped) throws IOException {
        List<ProcessHandle> children = process.descendants().toList();
        process.destroyForcibly();
        children.forEach(ProcessHandle::destroyForcibly);
        if (grouped) {
            // Java cannot signal a group.
            new ProcessBuilder("/bin/sh", "-c", "kill -9 -" + process.pid())
                    .start()
                    .onExit()
                    .join();
        }
    }

    private static String tail(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            in.skipNBytes(Math.max(0, Files.size(file) - KEPT));
            return new String(in.readNBytes(KEPT), UTF_8);
        }
    }

    @Override
    public String toString() {
        return arguments.program();
    }
}
