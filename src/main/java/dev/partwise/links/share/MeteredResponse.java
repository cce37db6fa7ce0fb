package dev.partwise.links.share;

import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reports which bytes of a download were sent. The report is made before the last write, so it is recorded by the time
 * the client can send its next request.
 */
final class MeteredResponse extends HttpServletResponseWrapper implements AutoCloseable {
    private static final Pattern RANGE = Pattern.compile("bytes (\\d+)-\\d+/(\\d+)");

    private final Report report;
    private long written;
    private boolean reported;

    interface Report {
        /** The size is that of the whole download, or {@link Long#MAX_VALUE} if it is unknown. */
        void sent(long start, long end, long size);
    }

    MeteredResponse(HttpServletResponse response, Report report) {
        super(response);
        this.report = report;
    }

    @Override
    public ServletOutputStream getOutputStream() throws IOException {
        ServletOutputStream target = super.getOutputStream();
        String header = getHeader("Content-Length");
        long length = header == null ? Long.MAX_VALUE : Long.parseLong(header);
        if (length == 0) {
            report(0, 0);
        }
        return new ServletOutputStream() {
            @Override
            public void write(byte[] bytes, int offset, int count) throws IOException {
                if (written + count == length) {
                    report(length, length);
                }
                target.write(bytes, offset, count);
                written += count;
            }

            @Override
            public void write(int b) throws IOException {
                write(new byte[] {(byte) b}, 0, 1);
            }

            /** A zip closes the stream only if it is complete. */
            @Override
            public void close() {
                report(written, written);
            }

            @Override
            public boolean isReady() {
                return target.isReady();
            }

            @Override
            public void setWriteListener(WriteListener listener) {
                target.setWriteListener(listener);
            }
        };
    }

    /** Reports, at most once, that {@code count} bytes of a body of {@code length} bytes were sent. */
    private void report(long count, long length) {
        if (!reported) {
            reported = true;
            Matcher range = RANGE.matcher(String.valueOf(getHeader("Content-Range")));
            long start = range.matches() ? Long.parseLong(range.group(1)) : 0;
            report.sent(start, start + count, range.matches() ? Long.parseLong(range.group(2)) : length);
        }
    }

    /** Reports a response that was interrupted. */
    @Override
    public void close() {
        if (written > 0) {
            report(written, Long.MAX_VALUE);
        }
    }
}
