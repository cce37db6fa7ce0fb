package dev.partwise.platform.tomcat;

import jakarta.servlet.ServletException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ValveBase;
import org.apache.coyote.ActionCode;
import org.apache.tomcat.util.net.ApplicationBufferHandler;

/**
 * Lets an error response reach a client that is still sending. Closing a connection with unread bytes resets it, which
 * can destroy the response. So the response is sent first, and the body is discarded until it ends or times out.
 */
final class DrainValve extends ValveBase {
    private static final Duration LONGEST = Duration.ofSeconds(10);

    /** Each drain holds a thread and buffers outside the memory budget. Further connections are closed at once. */
    private final Semaphore slots = new Semaphore(64);

    private final long timeoutNanos;

    DrainValve(Duration idleTimeout) {
        this.timeoutNanos = Math.min(LONGEST.toNanos(), idleTimeout.toNanos());
    }

    @Override
    public void invoke(Request request, Response response) throws IOException, ServletException {
        getNext().invoke(request, response);
        var raw = request.getCoyoteRequest();
        if (raw.isFinished() || Sendfile.isPending(request)) {
            return;
        }
        boolean waitsForContinue = raw.hasExpectation() && raw.getBytesRead() == 0;
        if (waitsForContinue || raw.isExceptionPresent() || !drain(request, response)) {
            // Tomcat's own swallowing is bounded in bytes, not in time.
            raw.action(ActionCode.DISABLE_SWALLOW_INPUT, null);
        }
    }

    private boolean drain(Request request, Response response) {
        if (!slots.tryAcquire()) {
            return false;
        }
        long deadline = System.nanoTime() + timeoutNanos;
        try {
            response.finishResponse();
            // Finishing the response closes the servlet's input stream, so this reads the layer below it.
            while (request.getCoyoteRequest().doRead(new Discard()) >= 0) {
                if (System.nanoTime() - deadline > 0) {
                    return false;
                }
            }
            return true;
        } catch (IOException clientGone) {
            return false;
        } finally {
            slots.release();
        }
    }

    private static final class Discard implements ApplicationBufferHandler {
        private ByteBuffer buffer = ByteBuffer.allocate(0);

        @Override
        public void setByteBuffer(ByteBuffer buffer) {
            this.buffer = buffer;
        }

        @Override
        public ByteBuffer getByteBuffer() {
            return buffer;
        }

        @Override
        public void expand(int size) {}
    }
}
