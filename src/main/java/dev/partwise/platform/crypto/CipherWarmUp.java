package dev.partwise.platform.crypto;

import dev.partwise.platform.io.Threads;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.commons.io.function.Uncheck;

/** Warms up the JIT. Java uses the CPU's AES instructions only in compiled code, which takes many calls. */
public final class CipherWarmUp {
    private static final int SEGMENT = 1024;
    private static final int ROUNDS = 512;

    private static final AtomicBoolean STARTED = new AtomicBoolean();

    private CipherWarmUp() {}

    /** Encrypts and decrypts 32 MiB in small segments on a background thread, once in each process. */
    public static void start() {
        if (STARTED.getAndSet(true)) {
            return;
        }
        Thread thread = Threads.daemons("cipher-").newThread(() -> Uncheck.run(CipherWarmUp::run));
        // With Tomcat's class loader, a failed start would report this thread as a leak.
        thread.setContextClassLoader(CipherWarmUp.class.getClassLoader());
        thread.start();
    }

    private static void run() throws IOException {
        MasterKey key = new MasterKey(new byte[MasterKey.BYTES], SEGMENT);
        byte[] bytes = new byte[64 * SEGMENT];
        ByteArrayOutputStream stored = new ByteArrayOutputStream();
        for (int round = 0; round < ROUNDS; round++) {
            stored.reset();
            try (OutputStream out = key.encrypt(stored, "")) {
                // Uneven writes, as from a socket, make the JIT see every code path.
                for (int at = 0, piece = 1 + round % 37; at < bytes.length; at += piece, piece = piece * 7 % 2503) {
                    out.write(bytes, at, Math.min(piece, bytes.length - at));
                }
            }
            try (InputStream in = key.decrypt(new ByteArrayInputStream(stored.toByteArray()), "")) {
                in.readNBytes(bytes, 0, bytes.length);
            }
        }
    }
}
