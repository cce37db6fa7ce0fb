package dev.partwise.hook.callout;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.datafolder.DataFolder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.springframework.util.FileSystemUtils;

/** Runs one program with an event on standard input. No shell interprets its arguments. */
public final class Command {
    private static final Path SETSID = Path.of("/usr/bin/setsid");
    private static final int MAX_OUTPUT_BYTES = 4096;

    /** A shell script that reads each argument of a command from a file. The dot preserves trailing newlines. */
    private static final String FROM_FILES =
            "for file do shift; word=$(cat \"$file\" && echo .) || exit 126; set -- \"$@\" \"${word%.}\"; done; exec \"$@\"";

    private final Arguments arguments;
    private final Duration timeout;
    private final DataFolder folder;

    /** The exit status and the last 4 KB of each stream. */
    public record Outcome(int exit, String output, String errors) {
        /** Whether the exit status means that the program could not be run, or was killed by a signal. */
        public boolean isBroken() {
            return exit >= 126 && exit != 255;
        }

        public String describe() {
            String text = (errors.isBlank() ? output : errors).strip();
            return "exit status " + exit + (text.isEmpty() ? "" : ": " + text);
        }
    }

    public Command(List<String> templates, Duration timeout, DataFolder folder) {
        this.arguments = new Arguments(templates);
        this.timeout = timeout;
        this.folder = folder;
    }

    /** The streams are files, so neither a program that reads nothing nor a lingering child can block the call. */
    public Outcome run(String eventId, String json) throws IOException {
        List<String> command = arguments.fill(eventId, Arguments.read(json));
        boolean grouped = Files.isExecutable(SETSID);
        Path streams = Files.createDirectory(folder.temporaryPath());
        try {
            if (grouped) {
                command = inUtf8(command, streams);
                // With its own process group, even children whose parent has exited can be killed.
                command.addAll(0, List.of(SETSID.toString(), "--"));
            }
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

    /** Java encodes arguments in the server's locale, which without LANG turns non-ASCII characters into "?". */
    private static List<String> inUtf8(List<String> command, Path folder) throws IOException {
        if (command.stream().allMatch(US_ASCII.newEncoder()::canEncode)) {
            return command;
        }
        List<String> launcher = new ArrayList<>(List.of("/bin/sh", "-c", FROM_FILES, "sh"));
        for (String word : command) {
            launcher.add(Files.write(folder.resolve("word-" + launcher.size()), word.getBytes(UTF_8))
                    .toString());
        }
        return launcher;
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
            in.skipNBytes(Math.max(0, Files.size(file) - MAX_OUTPUT_BYTES));
            return new String(in.readNBytes(MAX_OUTPUT_BYTES), UTF_8);
        }
    }

    @Override
    public String toString() {
        return arguments.program();
    }
}
