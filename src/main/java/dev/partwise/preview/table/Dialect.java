package dev.partwise.preview.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.Map;

/**
 * A CSV dialect: how a text is split into cells.
 *
 * @param escapes whether a backslash makes a quote, a delimiter or another backslash plain text
 */
record Dialect(char delimiter, char quote, boolean escapes) {
    /** As a delimiter: any run of spaces and tabs. */
    static final char BLANKS = ' ';

    /** As a quote: none. No text holds this character. */
    static final char NO_QUOTE = 0;

    static final Map<String, Character> DELIMITERS =
            Map.of("tab", '\t', "comma", ',', "semicolon", ';', "space", BLANKS, "pipe", '|');

    Dialect withQuote(char other) {
        return new Dialect(delimiter, other, escapes);
    }

    /** The delimiter as it is written in a URL. */
    String delimiterName() {
        return DELIMITERS.entrySet().stream()
                .filter(named -> named.getValue() == delimiter)
                .map(Map.Entry::getKey)
                .findAny()
                .orElseGet(() -> URLEncoder.encode(String.valueOf(delimiter), UTF_8));
    }
}
