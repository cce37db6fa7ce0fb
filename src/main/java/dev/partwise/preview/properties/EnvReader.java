package dev.partwise.preview.properties;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.Whitespace;
import dev.partwise.preview.source.TextReader;
import java.io.IOException;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses the .env syntax that dotenv tools and shells share. Variables and commands are not expanded. */
final class EnvReader implements PairReader {
    private static final Pattern START = Pattern.compile("\\h*+(?:export\\h++(?!=))?+([^\\h=#'\"\\[]++)\\h*+(=|#|\\z)");

    private final TextReader in;
    private final Consumer<String> warn;
    private boolean warned;
    private long number;

    EnvReader(TextReader in, Consumer<String> warn) {
        this.in = in;
        this.warn = warn;
    }

    @Override
    public @Nullable Pair next() throws IOException {
        for (String line; (line = in.readLine()) != null; ) {
            long first = ++number;
            if (isBlankOrComment(line)) {
                continue;
            }
            Matcher start = START.matcher(line);
            if (!start.lookingAt()) {
                throw TextReader.unreadable(
                        first,
                        Problem.quote(line) + " is neither NAME=value nor a comment."
                                + " If this is not a .env file, use ?syntax=plain or ?syntax=java");
            }
            if (start.group(2).equals("=")) {
                return new Pair(start.group(1), value(line, start.end()), first);
            }
            if (!warned) {
                warned = true;
                warn.accept("Names without a value, such as " + Problem.quote(start.group(1)) + " in line " + first
                        + ", are left out. ?syntax=java reads them as empty.");
            }
        }
        return null;
    }

    private String value(String line, int from) throws IOException {
        int at = from;
        while (at < line.length() && Whitespace.isBlank(line.charAt(at))) {
            at++;
        }
        if (at < line.length() && (line.charAt(at) == '"' || line.charAt(at) == '\'')) {
            return quoted(line, at);
        }
        while (at < line.length() && !(line.charAt(at) == '#' && Whitespace.isBlank(line.charAt(at - 1)))) {
            at++;
        }
        return Whitespace.trim(line.substring(from, at));
    }

    private String quoted(String firstLine, int opening) throws IOException {
        long first = number;
        char quote = firstLine.charAt(opening);
        StringBuilder value = new StringBuilder();
        int at = opening + 1;
        for (String line = firstLine; line != null; line = in.readLine()) {
            while (at < line.length() && line.charAt(at) != quote) {
                char c = line.charAt(at++);
                int escape = c == '\\' && quote == '"' && at < line.length() ? "\"\\nrt".indexOf(line.charAt(at)) : -1;
                if (escape >= 0) {
                    c = "\"\\\n\r\t".charAt(escape);
                    at++;
                }
                value.append(c);
            }
            PairReader.checkLength(value.length(), first);
            if (at < line.length()) {
                checkRest(line.substring(at + 1), first);
                return value.toString();
            }
            value.append('\n');
            number++;
            at = 0;
        }
        throw TextReader.unreadable(first, "the quote that opens here is never closed");
    }

    /** A shell would join such text to the value, and dotenv tools each do something else. */
    private void checkRest(String rest, long first) {
        if (!isBlankOrComment(rest)) {
            throw TextReader.unreadable(
                    first,
                    "the quote that opens here is closed" + (number > first ? " in line " + number : "")
                            + " and followed by " + Problem.quote(rest)
                            + ". To keep quotes as typed, use ?syntax=plain");
        }
    }

    private static boolean isBlankOrComment(String text) {
        String trimmed = Whitespace.trim(text);
        return trimmed.isEmpty() || trimmed.charAt(0) == '#';
    }
}
