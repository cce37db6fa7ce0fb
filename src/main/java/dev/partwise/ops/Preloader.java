package dev.partwise.ops;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.io.Threads;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.zip.GZIPInputStream;

/**
 * Loads, beside the start, the classes that it is about to need. None is initialized, so the list cannot change what
 * the server does. {@code node bench/classes.js} writes it.
 */
public final class Preloader {
    private Preloader() {}

    public static void start() {
        if (Runtime.getRuntime().availableProcessors() > 1) {
            Threads.daemons("classes-")
                    .newThread(() -> names().forEach(Preloader::load))
                    .start();
        }
    }

    /** In the order of their use. */
    static List<String> names() {
        try (InputStream in = new GZIPInputStream(Preloader.class.getResourceAsStream("/start-classes.gz"))) {
            return new String(in.readAllBytes(), UTF_8).lines().toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** False if this Java, or today's libraries, have no such class. */
    static boolean load(String name) {
        try {
            // Asking for its members has the class verified too.
            return Class.forName(name, false, Preloader.class.getClassLoader()).getDeclaredConstructors() != null;
        } catch (ClassNotFoundException | LinkageError e) {
            return false;
        }
    }
}
