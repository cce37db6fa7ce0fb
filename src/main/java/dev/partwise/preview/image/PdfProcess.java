package dev.partwise.preview.image;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.error.Problem;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs {@link PdfPainter} in a JVM of its own, since a small PDF can take any amount of time and memory to draw. */
final class PdfProcess {
    static final int HEAP_MB = 128;

    private static final Logger log = LoggerFactory.getLogger(PdfProcess.class);
    private static final int LARGEST_PICTURE = 1 << 20;

    /** The environment variables that a JVM needs to start and to encode file names. Others may hold secrets. */
    private static final Set<String> INHERITED =
            Set.of("LANG", "LC_ALL", "LC_CTYPE", "LD_LIBRARY_PATH", "SystemRoot", "SYSTEMROOT");

    private static final List<String> OPTIONS = List.of(
            "-Xmx" + HEAP_MB + "m",
            "-XX:MaxMetaspaceSize=64m",
            "-XX:MaxDirectMemorySize=16m",
            "-XX:+ExitOnOutOfMemoryError",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            // These three keep it from writing files.
            "-XX:-UsePerfData",
            "-XX:+SuppressFatalErrorMessage",
            "-XX:-CreateCoredumpOnCrash",
            // Standard output is for the picture.
            "-Xlog:disable",
            "-XX:+DisplayVMOutputToStderr",
            "-Djava.awt.headless=true",
            "-Dorg.apache.commons.logging.LogFactory=org.apache.commons.logging.impl.LogFactoryImpl",
            "-Dorg.apache.commons.logging.Log=org.apache.commons.logging.impl.NoOpLog");

    /** The PDF could not be rendered. The message can be shown to its owner. */
    static final class Failure extends Exception {
        private static final long serialVersionUID = 1;

        Failure(String cause) {
            super(cause, null, false, false);
        }
    }

    private PdfProcess() {}

    /** The first page as a JPEG of that many pixels on its longer side. The child has ended when this returns. */
    static byte[] draw(Path pdf, int side, Duration limit) throws IOException, Failure {
        Process child = command(pdf, side).start();
        CompletableFuture<Process> punctual = child.onExit().orTimeout(limit.toMillis(), TimeUnit.MILLISECONDS);
        // Through the handle, which leaves the streams open for the reader below.
        CompletableFuture<Boolean> late = punctual.handle(
                (ended, timeout) -> timeout != null && child.toHandle().destroyForcibly());
        try {
            byte[] jpeg = child.getInputStream().readNBytes(LARGEST_PICTURE);
            if (late.join()) {
                throw new Failure("drawing its first page takes longer than " + limit.toSeconds() + " s");
            }
            int status = child.onExit().join().exitValue();
            if (status == 0 && jpeg.length > 0) {
                return jpeg;
            }
            PdfFault fault = PdfFault.of(status);
            if (fault == null) {
                // Such as why a JVM cannot start.
                String said = new String(child.getErrorStream().readNBytes(1000), UTF_8);
                log.warn(
                        "The process that draws a PDF ended with exit status {}: {}",
                        status,
                        Problem.quote(said, 1000));
            }
            throw new Failure(fault == null ? "the process that draws it ended unexpectedly" : fault.cause);
        } finally {
            child.destroyForcibly().onExit().join();
        }
    }

    static ProcessBuilder command(Path pdf, int side) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(OPTIONS);
        command.addAll(List.of("-cp", System.getProperty("java.class.path")));
        String main = PdfPainter.class.getName();
        // In the packaged jar, only Spring Boot's launchers can reach our classes and the libraries.
        boolean packaged =
                PdfProcess.class.getClassLoader().getClass().getName().startsWith("org.springframework.boot.loader.");
        command.addAll(
                packaged
                        ? List.of("-Dloader.main=" + main, "org.springframework.boot.loader.launch.PropertiesLauncher")
                        : List.of(main));
        command.addAll(List.of(pdf.toString(), String.valueOf(side)));
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().keySet().retainAll(INHERITED);
        return builder;
    }
}
