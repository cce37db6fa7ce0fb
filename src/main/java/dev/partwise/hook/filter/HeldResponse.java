package dev.partwise.hook.filter;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.hook.api.ResponseHook;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.tomcat.Sendfile;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Buffers a response until it ends or outgrows a small buffer, runs the response hooks, then lets it stream. A response
 * that fits the buffer gets a Content-Length, and can still be replaced by an error.
 */
final class HeldResponse extends HttpServletResponseWrapper {
    private static final Logger log = LoggerFactory.getLogger(HeldResponse.class);
    private static final int BUFFER_SIZE = 8192;

    private final Exchange exchange;
    private final HttpServletResponse raw;
    private final List<ResponseHook> hooks;
    private final ByteArrayOutputStream buffer = new ByteArrayOutputStream(512);
    private final Output output = new Output();
    private @Nullable PrintWriter writer;
    private boolean released;
    private boolean replaced;

    HeldResponse(Exchange exchange, List<ResponseHook> hooks) {
        super(exchange.servletResponse());
        this.exchange = exchange;
        this.raw = exchange.servletResponse();
        this.hooks = hooks;
    }

    /** Uses the response that a request hook has supplied. */
    void adopt(ResponseEdits reply) {
        buffer.writeBytes(requireNonNullElse(reply.apply(), new byte[0]));
    }

    /** Sends whatever is still buffered once the request has been handled. */
    void finish() throws IOException {
        if (writer != null) {
            writer.flush();
        }
        if (!released && buffer.size() > 0 && raw.getHeader("Content-Length") == null) {
            raw.setContentLength(buffer.size());
        }
        release(false);
    }

    private void release(boolean moreFollows) throws IOException {
        if (released) {
            return;
        }
        released = true;
        exchange.freeze();
        String length = raw.getHeader("Content-Length");
        byte[] replacement = runHooks(moreFollows || buffer.size() > 0 || (length != null && !length.equals("0")));
        replaced = replacement != null;
        if (replacement != null) {
            Sendfile.cancel(exchange.servletRequest());
            raw.getOutputStream().write(replacement);
            raw.flushBuffer();
        } else if (buffer.size() > 0) {
            buffer.writeTo(raw.getOutputStream());
        }
    }

    private byte @Nullable [] runHooks(boolean hasBody) {
        byte[] replacement = null;
        for (ResponseHook hook : hooks) {
            ResponseEdits edits = new ResponseEdits(raw, hasBody || replacement != null);
            try {
                hook.onResponse(exchange, edits);
                byte[] body = edits.apply();
                replacement = body == null ? replacement : body;
            } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
                log.error(
                        "The response hook {} failed, and its changes are dropped",
                        hook.getClass().getName(),
                        e);
            }
        }
        return replacement;
    }

    @Override
    public ServletOutputStream getOutputStream() {
        return output;
    }

    @Override
    public PrintWriter getWriter() {
        if (writer == null) {
            writer = new PrintWriter(new OutputStreamWriter(output, Charset.forName(getCharacterEncoding())));
        }
        return writer;
    }

    /** Leaves the body to the hooks, instead of dispatching to the container's error page. */
    @Override
    public void sendError(int status, @Nullable String message) {
        resetBuffer();
        setStatus(status);
        setContentLength(-1);
        exchange.servletRequest().setAttribute(ErrorReplies.PROBLEM, Problem.of(status, message));
    }

    @Override
    public void sendError(int status) {
        sendError(status, null);
    }

    @Override
    public void sendRedirect(String location) {
        resetBuffer();
        setStatus(SC_FOUND);
        setHeader("Location", location);
    }

    @Override
    public void flushBuffer() throws IOException {
        output.flush();
    }

    @Override
    public boolean isCommitted() {
        return released;
    }

    @Override
    public void resetBuffer() {
        if (released) {
            throw new IllegalStateException("The response has begun");
        }
        buffer.reset();
        writer = null;
    }

    @Override
    public void reset() {
        resetBuffer();
        super.reset();
    }

    private final class Output extends ServletOutputStream {
        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            if (!released && buffer.size() + length <= BUFFER_SIZE) {
                buffer.write(bytes, offset, length);
                return;
            }
            release(true);
            if (replaced) {
                // Stops the download with the exception that routes already handle for a disconnected client.
                throw new org.apache.catalina.connector.ClientAbortException("A hook replaced the body");
            }
            raw.getOutputStream().write(bytes, offset, length);
        }

        @Override
        public void write(int b) throws IOException {
            write(new byte[] {(byte) b}, 0, 1);
        }

        /** Does nothing, because Spring flushes every response at its end. Only a full buffer is sent early. */
        @Override
        public void flush() {}

        @Override
        public boolean isReady() {
            return true;
        }

        @Override
        public void setWriteListener(WriteListener listener) {
            throw new UnsupportedOperationException("Responses are written with blocking calls");
        }
    }
}
