package dev.partwise.preview.properties;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.Whitespace;
import dev.partwise.preview.source.TextReader;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Lines of key=value, under optional [sections]. Nothing is unescaped or expanded. */
final class PlainReader implements PairReader {
    private final TextReader in;
    private String section = "";
    private long number;

    PlainReader(TextReader in) {
        this.in = in;
    }

    @Override
    public @Nullable Pair next() throws IOException {
        for (String read; (read = in.readLine()) != null; ) {
            number++;
            String line = Whitespace.trim(read);
            if (line.isEmpty() || "#;!".indexOf(line.charAt(0)) >= 0) {
                continue;
            }
            int equals = line.indexOf('=');
            if (equals < 0 && line.startsWith("[") && line.endsWith("]")) {
                section = line.substring(1, line.length() - 1).strip() + ".";
                continue;
            }
            if (equals < 1) {
                throw TextReader.unreadable(
                        number,
                        Problem.quote(line) + " is neither key=value nor a comment."
                                + " For a Java properties file use ?syntax=java, and for a .env file ?syntax=env");
            }
            return new Pair(
                    section + Whitespace.trim(line.substring(0, equals)),
                    Whitespace.trim(line.substring(equals + 1)),
                    number);
        }
        return null;
    }
}
