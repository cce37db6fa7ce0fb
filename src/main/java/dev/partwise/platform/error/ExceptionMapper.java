package dev.partwise.platform.error;

import java.io.IOException;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.catalina.connector.ClientAbortException;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.web.ErrorResponse;
import org.springframework.web.method.annotation.MethodArgumentTypeMismatchException;

/** Decides what a client is told about an exception, and logs the ones that are the server's fault. */
public final class ExceptionMapper {
    private static final Logger log = LoggerFactory.getLogger(ExceptionMapper.class);

    private ExceptionMapper() {}

    public static Problem explain(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            Problem known = recognize(cause);
            if (known != null) {
                return known;
            }
        }
        log.error("The request failed", failure);
        return ErrorCode.INTERNAL.problem("The server failed to handle the request. Its log has the cause.");
    }

    /** Whether the exception only says that the client has hung up. */
    public static boolean isHangUp(Throwable failure) {
        return ExceptionUtils.indexOfType(failure, ClientAbortException.class) >= 0;
    }

    private static @Nullable Problem recognize(Throwable cause) {
        if (cause instanceof Problem problem) {
            return problem;
        }
        if (isDiskFull(cause)) {
            log.warn("The disk is full: {}", cause.toString());
            return ErrorCode.STORAGE_FULL.problem(
                    "The server's disk is full. Nothing of this request was stored; try again later.");
        }
        if (isDatabaseDown(cause)) {
            log.warn("The database cannot be reached: {}", cause.toString());
            return Problem.unavailable("The server cannot reach its database.");
        }
        if (cause instanceof MethodArgumentTypeMismatchException mismatch) {
            return ErrorCode.INVALID_REQUEST.problem("The parameter " + mismatch.getName() + " cannot be "
                    + Problem.quote(String.valueOf(mismatch.getValue())) + ".");
        }
        if (cause instanceof ErrorResponse response) {
            Problem problem = Problem.of(
                    response.getStatusCode().value(), response.getBody().getDetail());
            List<String> allowed = response.getHeaders().get("Allow");
            return allowed == null ? problem : problem.withHeader("Allow", String.join(", ", allowed));
        }
        return null;
    }

    /** Matches a lost connection, a shutdown, too many connections, and a standby after a failover. */
    private static boolean isDatabaseDown(Throwable cause) {
        return cause instanceof SQLTransientConnectionException
                || (cause instanceof SQLException sql
                        && (String.valueOf(sql.getSQLState()).matches("08.*|57.*|53300|25006|25P03")
                                || "Connection is closed".equals(sql.getMessage())));
    }

    /** Java does not expose errno, so this matches the system's messages. */
    private static boolean isDiskFull(Throwable cause) {
        String message = String.valueOf(cause.getMessage());
        return (cause instanceof IOException || cause instanceof SQLException)
                && Stream.of(
                                "No space left on device",
                                "Disk quota exceeded",
                                "not enough space on the disk",
                                "[SQLITE_FULL]")
                        .anyMatch(message::contains);
    }
}
