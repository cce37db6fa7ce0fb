package dev.partwise.preview.image;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Threads;
import dev.partwise.preview.image.job.Job;
import dev.partwise.preview.image.job.Picture;
import dev.partwise.preview.image.job.Refusal;
import dev.partwise.preview.image.worker.WorkerMain;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One running {@link WorkerMain}. A small file can take any amount of time and memory to decode, or crash its decoder. */
final class Worker implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Worker.class);

    /** The JVM's own, for -XX:+ExitOnOutOfMemoryError. */
    private static final int OUT_OF_MEMORY = 3;

    private static final int MOST_LOGGED = 2000;

    /** The environment variables that a JVM needs to start and to encode file names. Others may hold secrets. */
    private static final Set<String> INHERITED =
            Set.of("LANG", "LC_ALL", "LC_CTYPE", "LD_LIBRARY_PATH", "SystemRoot", "SYSTEMROOT");

    /** libvips would otherwise put a large picture into a temporary file, unencrypted. */
    private static final Map<String, String> LIBVIPS = Map.of(
            "VIPS_DISC_THRESHOLD", "100g", "VIPS_CONCURRENCY", "2", "VIPS_WARNING", "0", "MALLOC_ARENA_MAX", "2");

    /** In KiB: all that the process may allocate, with its heap, and the stack of each native thread. */
    private static final String LIMITS = "ulimit -c 0; ulimit -d 1572864; ulimit -s 2048; ";

    private static final List<String> OPTIONS = List.of(
            // Room for a phone's photo. Only Linux has the huge pages that make it quick to fill.
            "-Xms160m",
            "-XX:+IgnoreUnrecognizedVMOptions",
            "-XX:+UseTransparentHugePages",
            "-Xmx512m",
            "-XX:MaxMetaspaceSize=64m",
            "-XX:MaxDirectMemorySize=16m",
            "-XX:+ExitOnOutOfMemoryError",
            "-XX:+UseSerialGC",
            // These three keep it from writing files.
            "-XX:-UsePerfData",
            "-XX:+SuppressFatalErrorMessage",
            "-XX:-CreateCoredumpOnCrash",
            // Standard output is for the pictures.
            "-Xlog:disable",
            "-XX:+DisplayVMOutputToStderr",
            "--enable-native-access=ALL-UNNAMED",
            "-Djava.awt.headless=true",
            "-Dorg.apache.commons.logging.LogFactory=org.apache.commons.logging.impl.LogFactoryImpl",
            "-Dorg.apache.commons.logging.Log=org.apache.commons.logging.impl.NoOpLog");

    private final Process process;
    private final DataOutputStream jobs;
    private final DataInputStream answers;

    /** The process has ended during a job, which need not be that job's fault. */
    static final class Ended extends Refusal {
        private static final long serialVersionUID = 1;

        Ended(String cause) {
            super(cause);
        }
    }

    Worker(ProcessBuilder command) throws IOException {
        process = command.start();
        jobs = new DataOutputStream(process.getOutputStream());
        answers = new DataInputStream(process.getInputStream());
        Threads.daemons("picture-errors-").newThread(this::logErrors).start();
    }

    /**
     * @param scratch where JNA unpacks its library
     * @param background whether it gets only the processor time that nothing else wants
     */
    static ProcessBuilder command(List<String> arguments, Path scratch, boolean background) {
        List<String> command = new ArrayList<>();
        if (Files.isExecutable(Path.of("/bin/sh"))) {
            command.addAll(
                    List.of("/bin/sh", "-c", LIMITS + "exec " + (background ? "nice -n 19 " : "") + "\"$@\"", "sh"));
        }
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(OPTIONS);
        command.addAll(List.of("-Djna.tmpdir=" + scratch, "-cp", System.getProperty("java.class.path")));
        String main = WorkerMain.class.getName();
        // In the packaged jar, only Spring Boot's launchers can reach our classes and the libraries.
        boolean packaged =
                Worker.class.getClassLoader().getClass().getName().startsWith("org.springframework.boot.loader.");
        command.addAll(
                packaged
                        ? List.of("-Dloader.main=" + main, "org.springframework.boot.loader.launch.PropertiesLauncher")
                        : List.of(main));
        command.addAll(arguments);
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().keySet().retainAll(INHERITED);
        builder.environment().putAll(LIBVIPS);
        // conda-forge's libvips needs its own C++ library, and Java would load the system's older one first.
        Path cppLibrary = Path.of(arguments.get(0)).resolveSibling("libstdc++.so.6");
        if (cppLibrary.isAbsolute() && Files.exists(cppLibrary)) {
            builder.environment().put("LD_PRELOAD", cppLibrary.toString());
        }
        return builder;
    }

    /** Such as why a JVM cannot start. */
    private void logErrors() {
        try (InputStream errors = process.getErrorStream()) {
            byte[] said = new byte[MOST_LOGGED];
            int length = errors.read(said);
            if (length > 0) {
                log.warn("A picture worker says: {}", Problem.quote(new String(said, 0, length, UTF_8), MOST_LOGGED));
            }
            errors.transferTo(OutputStream.nullOutputStream());
        } catch (IOException ended) {
            // There is no more to read.
        }
    }

    /** Afterwards it can take another job, if it is still {@linkplain #isAlive alive}. An IOException is the input's. */
    Picture run(Job job, InputStream input, int size, Duration limit) throws IOException {
        CompletableFuture<Boolean> done =
                new CompletableFuture<Boolean>().orTimeout(limit.toMillis(), TimeUnit.MILLISECONDS);
        CompletableFuture<Boolean> late = done.handle((ended, timeout) -> timeout != null && kill());
        boolean answered = false;
        try {
            Picture picture = send(job, input, size) ? receive() : null;
            answered = picture != null;
            if (picture != null) {
                return picture;
            }
        } catch (Refusal refusal) {
            answered = true;
            throw refusal;
        } finally {
            done.complete(true);
            if (late.join() || !answered) {
                close();
            }
        }
        throw late.join()
                ? new Refusal("decoding it takes longer than " + limit.toSeconds() + " s")
                : new Ended(
                        process.exitValue() == OUT_OF_MEMORY
                                ? Refusal.OUT_OF_MEMORY
                                : "the process that decodes it ended unexpectedly");
    }

    /** Returns false if the process has ended. */
    private boolean send(Job job, InputStream input, int size) throws IOException {
        byte[] buffer = new byte[64 * 1024];
        for (int sent = 0, count; ; sent += count) {
            count = input.readNBytes(buffer, 0, Math.min(buffer.length, size - sent));
            if (count == 0 && sent < size) {
                throw new IOException("The stored file ends after " + sent + " of " + size + " bytes");
            }
            try {
                if (sent == 0) {
                    job.write(jobs);
                    jobs.writeInt(size);
                }
                jobs.write(buffer, 0, count);
                jobs.flush();
            } catch (IOException ended) {
                return false;
            }
            if (sent + count == size) {
                return true;
            }
        }
    }

    private @Nullable Picture receive() {
        try {
            return Picture.read(answers);
        } catch (IOException ended) {
            return null;
        }
    }

    boolean isAlive() {
        return process.isAlive();
    }

    /** Through the handles, which leaves the streams open for their readers. */
    private boolean kill() {
        List<ProcessHandle> children = process.descendants().toList();
        process.toHandle().destroyForcibly();
        children.forEach(ProcessHandle::destroyForcibly);
        return true;
    }

    @Override
    public void close() {
        kill();
        process.destroyForcibly().onExit().join();
    }
}
