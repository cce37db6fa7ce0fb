package dev.partwise.platform.crypto;

import dev.partwise.platform.io.Threads;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.apache.commons.io.function.Uncheck;

/** Java uses the processor's AES only in code that it has compiled, and it compiles by the count of calls. */
public final class CipherWarmUp {
    private static final int SEGMENT = 1024;
    private static final int ROUNDS = 512;

    private CipherWarmUp() {}

    /** Takes 32 MiB through the cipher in small segments, beside the start. */
    public static void start() {
        Thread thread = Threads.daemons("cipher-").newThread(() -> Uncheck.run(CipherWarmUp::run));
        // With Tomcat's loader, a refused start would report it as a leak.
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
                // Uneven pieces, as from a socket, so that the compiled code has seen every path.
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
