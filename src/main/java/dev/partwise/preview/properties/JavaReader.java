package dev.partwise.preview.properties;

import dev.partwise.platform.error.Problem;
import dev.partwise.preview.source.TextReader;
import java.io.IOException;
import java.util.HexFormat;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Parses the syntax of {@link java.util.Properties}. That class loads the whole file and reports no line numbers. */
final class JavaReader implements PairReader {
    private final TextReader in;
    private long number;

    JavaReader(TextReader in) {
        this.in = in;
    }

    @Override
    public @Nullable Pair next() throws IOException {
        StringBuilder joined = new StringBuilder();
        long first = 0;
        boolean continued = false;
        for (String line; (line = in.readLine()) != null; ) {
            number++;
            int start = skipBlanks(line, 0);
            if (joined.isEmpty()) {
                first = number;
                if (start == line.length() || line.charAt(start) == '#' || line.charAt(start) == '!') {
                    continued = false;
                    continue;
                }
            }
            continued = endsInEscape(line);
            joined.append(line, start, line.length() - (continued ? 1 : 0));
            PairReader.checkLength(joined.length(), first);
            if (!continued) {
                return split(joined.toString(), first);
            }
        }
        return continued ? split(joined.toString(), first) : null;
    }

    private static boolean endsInEscape(String line) {
        return (line.length() - StringUtils.stripEnd(line, "\\").length()) % 2 == 1;
    }

    private static Pair split(String text, long line) {
        int end = 0;
        while (end < text.length() && !isSeparator(text.charAt(end)) && !isBlank(text.charAt(end))) {
            end += text.charAt(end) == '\\' ? 2 : 1;
        }
        int value = skipBlanks(text, end);
        if (value < text.length() && isSeparator(text.charAt(value))) {
            value = skipBlanks(text, value + 1);
        }
        return new Pair(unescape(text.substring(0, end), line), unescape(text.substring(value), line), line);
    }

    private static String unescape(String text, long line) {
        if (text.indexOf('\\') < 0) {
            return text;
        }
        StringBuilder plain = new StringBuilder(text.length());
        int at = 0;
        while (at < text.length()) {
            char c = text.charAt(at++);
            if (c != '\\') {
                plain.append(c);
            } else if (text.charAt(at) == 'u') {
                String digits = text.substring(at + 1, Math.min(text.length(), at + 5));
                if (digits.length() < 4 || !digits.chars().allMatch(HexFormat::isHexDigit)) {
                    throw TextReader.unreadable(
                            line,
                            Problem.quote("\\u" + digits) + " is not an escape of four hexadecimal digits."
                                    + " Double the backslash, or keep backslashes as typed with ?syntax=plain");
                }
                plain.append((char) HexFormat.fromHexDigits(digits));
                at += 5;
            } else {
                char escaped = text.charAt(at++);
                int control = "tnrf".indexOf(escaped);
                plain.append(control < 0 ? escaped : "\t\n\r\f".charAt(control));
            }
        }
        return plain.toString();
    }

    private static int skipBlanks(String text, int from) {
        int at = from;
        while (at < text.length() && isBlank(text.charAt(at))) {
            at++;
        }
        return at;
    }

    private static boolean isBlank(char c) {
        return c == ' ' || c == '\t' || c == '\f';
    }

    private static boolean isSeparator(char c) {
        return c == '=' || c == ':';
    }
}
