package dev.partwise.support;

import dev.partwise.platform.io.Threads;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.output.ProxyOutputStream;

/** Passes connections on to a port of this machine, and can be cut to play an outage. */
public final class Relay implements Closeable {
    private final ServerSocket listener = new ServerSocket(0, 200, InetAddress.getLoopbackAddress());
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final AtomicInteger roundTrips = new AtomicInteger();
    private volatile boolean cut;

    Relay(int target) throws IOException {
        inBackground(() -> {
            while (true) {
                Socket near = listener.accept();
                if (cut) {
                    near.close();
                } else {
                    Socket far = new Socket(InetAddress.getLoopbackAddress(), target);
                    AtomicBoolean asking = new AtomicBoolean();
                    pump(near, far, () -> asking.set(true));
                    pump(far, near, () -> roundTrips.addAndGet(asking.getAndSet(false) ? 1 : 0));
                }
            }
        });
    }

    private void pump(Socket from, Socket to, Runnable onBytes) throws IOException {
        sockets.add(from);
        to.setTcpNoDelay(true);
        inBackground(() -> {
            try (from;
                    to) {
                return from.getInputStream().transferTo(new ProxyOutputStream(to.getOutputStream()) {
                    @Override
                    protected void beforeWrite(int bytes) {
                        onBytes.run();
                    }
                });
            }
        });
    }

    private static void inBackground(Callable<?> work) {
        Threads.daemons("relay-").newThread(new FutureTask<>(work)).start();
    }

    int port() {
        return listener.getLocalPort();
    }

    /** How often the far side has begun to answer, on all connections. */
    public int roundTrips() {
        return roundTrips.get();
    }

    public void cut() {
        cut = true;
        sockets.forEach(IOUtils::closeQuietly);
    }

    public void mend() {
        cut = false;
    }

    @Override
    public void close() throws IOException {
        cut();
        listener.close();
    }
}
