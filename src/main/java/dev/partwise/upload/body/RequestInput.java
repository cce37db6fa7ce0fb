package dev.partwise.upload.body;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.io.BlockInput;
import dev.partwise.platform.settings.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.net.SocketTimeoutException;
import java.time.Duration;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.coyote.CloseNowException;

/** Reads a request's body, and reports a broken or stalled connection as a Problem. It never closes the source. */
public final class RequestInput extends BlockInput {
    private final InputStream source;
    private final Duration idleTimeout;

    public RequestInput(InputStream source, Limits limits) {
        this.source = source;
        this.idleTimeout = limits.idleTimeout();
    }

    @Override
    protected int readBlock(byte[] target, int offset, int length) {
        try {
            return source.read(target, offset, length);
        } catch (IOException e) {
            if (isStall(e)) {
                throw ErrorCode.TRUNCATED_BODY.problem("Nothing arrived for " + idleTimeout.toSeconds()
                        + " seconds (partwise.limits.idle-timeout). Send the request again.");
            }
            throw ErrorCode.TRUNCATED_BODY.problem(
                    "The body ended before its declared length. Send the whole request again.");
        }
    }

    /** Tomcat reports an idle HTTP/2 stream with a CloseNowException, which it does not use for a reset stream. */
    private static boolean isStall(IOException failure) {
        return ExceptionUtils.indexOfType(failure, SocketTimeoutException.class) >= 0
                || ExceptionUtils.indexOfType(failure, CloseNowException.class) >= 0;
    }
}
