package dev.partwise.platform.error;

import static java.util.Objects.requireNonNullElse;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;

/** An error that is reported to the client. It is an expected outcome, so it has no stack trace. */
public final class Problem extends RuntimeException {
    private static final long serialVersionUID = 1;
    private static final int QUOTED_LENGTH = 120;

    private final ErrorCode code;
    private final int status;
    private final String detail;
    private final transient Map<String, String> headers;

    Problem(ErrorCode code, int status, String detail, Map<String, String> headers) {
        super(detail, null, false, false);
        this.code = code;
        this.status = status;
        this.detail = detail;
        this.headers = headers;
    }

    /** The problem for an error that has only a status, and perhaps a message. */
    public static Problem of(int status, @Nullable String detail) {
        String standard = status == 404 ? "There is nothing at this URL." : title(status) + ".";
        return ErrorCode.forStatus(status)
                .problem(requireNonNullElse(detail, standard))
                .withStatus(status);
    }

    /** A 503 for a dependency that is temporarily down. */
    public static Problem unavailable(String cause) {
        return ErrorCode.UNAVAILABLE.problem(cause + " Try again in a moment.").withHeader("Retry-After", "5");
    }

    /** Quotes a client's text for an error or log message. It is shortened, and control characters are replaced. */
    public static String quote(String text) {
        return quote(text, QUOTED_LENGTH);
    }

    public static String quote(String text, int longest) {
        int plain = 0;
        while (plain < Math.min(text.length(), longest) && isPrintable(text.charAt(plain))) {
            plain++;
        }
        if (plain == text.length()) {
            return '"' + text + '"';
        }
        StringBuilder quoted = new StringBuilder("\"");
        text.codePoints().limit(longest).forEach(c -> quoted.appendCodePoint(isPrintable(c) ? c : '?'));
        return quoted.append(quoted.length() <= text.length() ? "…\"" : "\"").toString();
    }

    private static boolean isPrintable(int c) {
        return !Character.isISOControl(c) && Character.getType(c) != Character.SURROGATE;
    }

    public static String title(int status) {
        HttpStatus known = HttpStatus.resolve(status);
        return known == null ? "Error" : known.getReasonPhrase();
    }

    /** For protocols that require a status other than the code's own. */
    public Problem withStatus(int other) {
        return new Problem(code, other, detail, headers);
    }

    public Problem withHeader(String name, String value) {
        Map<String, String> more = new LinkedHashMap<>(headers);
        more.put(name, value);
        return new Problem(code, status, detail, more);
    }

    public ErrorCode code() {
        return code;
    }

    public int status() {
        return status;
    }

    public String detail() {
        return detail;
    }

    public Map<String, String> headers() {
        return headers;
    }
}
