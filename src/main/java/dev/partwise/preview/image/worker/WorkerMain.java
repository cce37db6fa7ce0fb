package dev.partwise.preview.image.worker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.partwise.preview.image.engine.Engine;
import dev.partwise.preview.image.engine.JavaEngine;
import dev.partwise.preview.image.engine.VipsEngine;
import dev.partwise.preview.image.job.Job;
import dev.partwise.preview.image.job.Picture;
import dev.partwise.preview.image.job.Refusal;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.SynchronousQueue;
import javax.imageio.ImageIO;

/**
 * A worker process. It reads {@link Job}s from standard input and writes {@link Picture}s to standard output, one at a
 * time. Its arguments are the library of libvips and the program ffmpeg, each of which may be empty.
 */
public final class WorkerMain {
    @SuppressWarnings("ArrayRecordComponent")
    private record Task(Job job, byte[] input) {}

    private WorkerMain() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        PrintStream errors = System.err;
        Thread.setDefaultUncaughtExceptionHandler((thread, error) -> {
            errors.println(error.toString());
            exit();
        });
        // Output from libraries must neither corrupt a picture nor fill a pipe.
        PrintStream nowhere = new PrintStream(OutputStream.nullOutputStream(), false, UTF_8);
        System.setOut(nowhere);
        System.setErr(nowhere);
        BlockingQueue<Task> tasks = new SynchronousQueue<>();
        new Thread(() -> receive(tasks)).start();
        dieFirst();
        ImageIO.setUseCache(false);
        Converter converter = new Converter(engine(args[0], errors), new Posters(args[1]));
        DataOutputStream out = new DataOutputStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)));
        while (true) {
            answer(converter, tasks.take(), out);
            out.flush();
        }
    }

    private static void answer(Converter converter, Task task, DataOutputStream out) throws IOException {
        try {
            converter.convert(task.job(), task.input()).write(out);
        } catch (Refusal refusal) {
            Picture.writeRefusal(out, requireNonNull(refusal.getMessage()));
        }
    }

    private static Engine engine(String libvips, PrintStream errors) {
        try {
            return libvips.isEmpty() ? new JavaEngine("is not installed") : new VipsEngine(libvips);
        } catch (LinkageError e) {
            errors.println("libvips cannot be loaded, so only Java is used: " + e.getMessage());
            return new JavaEngine("cannot be loaded");
        }
    }

    /** It reads even during a job: the server holds the pipe open, and the system closes it however the server ends. */
    private static void receive(BlockingQueue<Task> tasks) {
        try (DataInputStream in =
                new DataInputStream(new BufferedInputStream(new FileInputStream(FileDescriptor.in)))) {
            while (true) {
                tasks.put(read(in));
            }
        } catch (IOException | InterruptedException ended) {
            exit();
        }
    }

    private static Task read(DataInputStream in) throws IOException {
        Task task = new Task(Job.read(in), new byte[in.readInt()]);
        // In pieces, since the JDK allocates a native buffer of each read's size.
        for (int at = 0, piece = 64 * 1024; at < task.input().length; at += piece) {
            in.readFully(task.input(), at, Math.min(piece, task.input().length - at));
        }
        return task;
    }

    /** When the machine or the container runs out of memory, Linux then ends this process and not the server. */
    private static void dieFirst() {
        try {
            Files.writeString(Path.of("/proc/self/oom_score_adj"), "1000", StandardOpenOption.WRITE);
        } catch (IOException notLinux) {
            // The other limits still hold.
        }
    }

    private static void exit() {
        ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
        Runtime.getRuntime().halt(1);
    }
}
