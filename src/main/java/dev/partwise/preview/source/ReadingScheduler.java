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

/**
 * Shares the processor among readings. Each begins in the quick lane. After a few megabytes it moves to the slow one,
 * where all go round, so a small file waits for no large one, however well that was packed.
 */
public final class ReadingScheduler {
    private static final long SLICE = 4 << 20;
    private static final long POLL_MILLIS = 100;

    private final Semaphore quick = new Semaphore(4, true);
    private final Semaphore slow =
            new Semaphore(Math.max(2, Runtime.getRuntime().availableProcessors() / 2), true);
    private final Semaphore roomy = new Semaphore(4);
    private final LongAdder bytesRead = new LongAdder();

    /** Waits that long at most, and says whether the wait is over. */
    public interface Wait {
        boolean upTo(long time, TimeUnit unit) throws InterruptedException;
    }

    /** Waits for a turn. Whether the caller has gone is asked now and then, on the same thread. */
    public Turn take(BooleanSupplier callerGone) {
        return new Turn(callerGone);
    }

    /** What all readings have gone through so far. */
    public long bytesRead() {
        return bytesRead.sum();
    }

    /** One reading's, for one thread. Its methods throw once nobody wants the work any more. */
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

        /** Lets others work meanwhile. */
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

        /** Waits to be one of the few large readings that hold much memory. Else all that go round would hold it at once. */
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

        /** Runs a pass that goes on without its own caller for as long as others wait for it. */
        <T> T forAll(BooleanSupplier awaited, ScanCache.Pass<T> pass) throws IOException {
            othersWait.add(awaited);
            try {
                return pass.run();
            } finally {
                othersWait.remove(awaited);
            }
        }

        private void checkWanted() {
            if (othersWait.stream().noneMatch(BooleanSupplier::getAsBoolean) && callerGone.getAsBoolean()) {
                throw new UncheckedIOException(new ClientAbortException("Nobody waits for the reading"));
            }
        }

        @Override
        public void close() {
            leaveRoom();
            lane.release();
        }
    }
}
