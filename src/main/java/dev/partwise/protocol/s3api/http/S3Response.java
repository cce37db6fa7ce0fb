package dev.partwise.protocol.s3api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.io.Threads;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Writes a response, and keeps its connection alive while a slow operation works. */
public final class S3Response {
    private static final long KEEP_ALIVE_SECONDS = 2;
    private static final ScheduledThreadPoolExecutor TIMER =
            new ScheduledThreadPoolExecutor(1, Threads.daemons("s3-keep-alive-"));

    /** A write blocks while its client does not read, which must not hold up the spaces of others. */
    private static final Executor WRITERS = Executors.newCachedThreadPool(Threads.daemons("s3-spaces-"));

    static {
        TIMER.setRemoveOnCancelPolicy(true);
    }

    private final org.apache.catalina.connector.Response http;
    private @Nullable Future<?> keeping;
    private boolean begun;

    public S3Response(org.apache.catalina.connector.Response http) {
        this.http = http;
    }

    public HttpServletResponse http() {
        return http;
    }

    public void status(int status) {
        http.setStatus(status);
    }

    /** Sets a header exactly as it is given. Tomcat would reformat a Content-Type that has a charset. */
    public void header(String name, @Nullable Object value) {
        if (value != null && name.equalsIgnoreCase("Content-Type")) {
            http.getCoyoteResponse().setContentTypeNoCharset(value.toString());
        } else if (value != null) {
            http.setHeader(name, value.toString());
        }
    }

    /**
     * From now on, sends a 200 and then spaces unless {@link #send} follows soon, as S3 does. Only the document then tells
     * whether the operation has succeeded. Nothing else may touch the response meanwhile.
     */
    public synchronized void keepAlive() {
        keeping = TIMER.schedule(() -> WRITERS.execute(this::sendSpace), KEEP_ALIVE_SECONDS, TimeUnit.SECONDS);
    }

    private synchronized void sendSpace() {
        if (keeping == null) {
            return;
        }
        try {
            if (!begun) {
                begun = true;
                http.setContentType(XmlReply.TYPE);
                http.getOutputStream().write(XmlReply.DECLARATION.getBytes(UTF_8));
            }
            http.getOutputStream().write(' ');
            http.flushBuffer();
            keepAlive();
        } catch (IOException clientGone) {
            // The operation goes on, and a retry finds its result.
            stop();
        }
    }

    /** Ends {@link #keepAlive}. Returns whether a document can still be sent. */
    public synchronized boolean stop() {
        if (keeping != null) {
            keeping.cancel(false);
            keeping = null;
        }
        return begun || !http.isCommitted();
    }

    public void send(XmlReply document) throws IOException {
        send(HttpServletResponse.SC_OK, document);
    }

    public synchronized void send(int status, XmlReply document) throws IOException {
        stop();
        byte[] body = (begun ? document.finish() : document.document()).getBytes(UTF_8);
        if (!begun) {
            http.setStatus(status);
            http.setContentType(XmlReply.TYPE);
            http.setContentLength(body.length);
        }
        http.getOutputStream().write(body);
    }
}
