package dev.partwise.preview.source;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import org.apache.catalina.connector.ClientAbortException;
import org.apache.commons.io.function.IOSupplier;

/**
 * Shares the CPU among readings. Each starts in the quick queue. After a few megabytes it moves to the slow queue,
 * which is round-robin, so a small file never waits for a large one, even a highly compressed one.
 */
public final class ReadingScheduler {
    private static final long SLICE = 4 << 20;
    private static final long POLL_MILLIS = 100;

    private final Semaphore quick = new Semaphore(4, true);
    private final Semaphore slow =
            new Semaphore(Math.max(2, Runtime.getRuntime().availableProcessors() / 2), true);
    private final Semaphore roomy = new Semaphore(4);
    private final LongAdder bytesRead = new LongAdder();

    /** Waits up to the timeout, and returns whether the awaited thing has happened. */
    public interface Wait {
        boolean upTo(long time, TimeUnit unit) throws InterruptedException;
    }

    /** Waits for a turn. {@code callerGone} is polled on the same thread to notice a client that disconnects. */
    public Turn take(BooleanSupplier callerGone) {
        return new Turn(callerGone);
    }

    /** The total bytes that all readings have scanned. */
    public long bytesRead() {
        return bytesRead.sum();
    }

    /** One reading's permit to run. Not thread-safe. Its methods throw once every waiting client has disconnected. */
    public final class Turn implements AutoCloseable {
        private final BooleanSupplier callerGone;
        private final List<BooleanSupplier> othersWait = new ArrayList<>();
        private Semaphore lane = quick;
        private long spent;
        private boolean hasRoom;

        private Turn(BooleanSupplier callerGone) {
            this.callerGone = callerGone;
            lane.acquireUninterruptibly();
        }

        public void spend(long bytes) {
            bytesRead.add(bytes);
            spent += bytes;
            if (spent >= SLICE) {
                spent = 0;
                lane.release();
                lane = slow;
                lane.acquireUninterruptibly();
                checkWanted();
            }
        }

        /** Releases the permit while it waits, so that other readings can run. */
        public void await(Wait wait) throws InterruptedIOException {
            lane.release();
            try {
                while (!wait.upTo(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
                    checkWanted();
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new InterruptedIOException();
            } finally {
                lane.acquireUninterruptibly();
            }
        }

        /** Waits for a permit to use much memory. Without that limit, all readings in the slow queue could use it at once. */
        public void takeRoom() throws InterruptedIOException {
            if (!hasRoom) {
                await(roomy::tryAcquire);
                hasRoom = true;
            }
        }

        void leaveRoom() {
            if (hasRoom) {
                hasRoom = false;
                roomy.release();
            }
        }

        /** Runs a scan that continues after its own client disconnects, as long as others wait for the result. */
        <T> T forAll(BooleanSupplier awaited, IOSupplier<T> pass) throws IOException {
            othersWait.add(awaited);
            try {
                return pass.get();
            } finally {
                othersWait.remove(awaited);
            }
        }

        private void checkWanted() {
            if (othersWait.stream().noneMatch(BooleanSupplier::getAsBoolean) && callerGone.getAsBoolean()) {
                throw new UncheckedIOException(new ClientAbortException("The client has disconnected"));
            }
        }

        @Override
        public void close() {
            leaveRoom();
            lane.release();
        }
    }
}
