package dev.partwise.platform.text;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import jakarta.servlet.http.HttpServletRequest;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the counts and offsets that protocols carry. */
public final class Numbers {
    private Numbers() {}

    public static long whole(String name, String value) {
        if (!value.matches("\\d{1,18}")) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    name + " is " + Problem.quote(value) + ", but must be a whole number, 0 or more.");
        }
        return Long.parseLong(value);
    }

    public static @Nullable Long header(HttpServletRequest request, String name) {
        String value = request.getHeader(name);
        return value == null ? null : whole(name, value);
    }

    /** Reads a number of bytes, or a size such as 10MB or 1.5 GB. */
    public static long bytes(String name, String text) {
        Matcher size = Pattern.compile("(\\d{1,19}(?:\\.\\d{1,3})?) *([KMGT]?)I?B?")
                .matcher(text.strip().toUpperCase(Locale.ROOT));
        if (!size.matches()) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    name + " is " + Problem.quote(text) + ". Give bytes, or a size such as 10MB.");
        }
        long unit = size.group(2).isEmpty() ? 1 : 1024L << (10 * "KMGT".indexOf(size.group(2)));
        return new BigDecimal(size.group(1))
                .multiply(BigDecimal.valueOf(unit))
                .min(BigDecimal.valueOf(Long.MAX_VALUE))
                .longValue();
    }
}
