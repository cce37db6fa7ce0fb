package dev.partwise.preview.table;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.Numbers;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The caller's options for reading a table. An option that is null is guessed.
 *
 * @param types false to return every cell as a string, as it is in the file
 */
record Options(
        @Nullable Character delimiter,
        @Nullable Character quote,
        @Nullable Boolean escapes,
        @Nullable Integer titleRows,
        @Nullable Boolean header,
        @Nullable Boolean rowNames,
        boolean types,
        @Nullable NumberNotation decimal,
        Set<String> nulls) {
    private static final int LONGEST_NULLS = 200;
    private static final Map<String, Boolean> FLAGS =
            Map.of("true", true, "yes", true, "1", true, "false", false, "no", false, "0", false);

    static Options of(Map<String, String> given) {
        String titleRows = given.getOrDefault("title_rows", "");
        if (!titleRows.isEmpty() && Numbers.whole("title_rows", titleRows) > Layout.MOST_TITLE_ROWS) {
            throw ErrorCode.INVALID_REQUEST.problem("title_rows can be " + Layout.MOST_TITLE_ROWS + " at most.");
        }
        String nulls = given.getOrDefault("null", "");
        if (nulls.length() > LONGEST_NULLS) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "null can have at most " + LONGEST_NULLS + " characters. Give a few words, such as NA,n/a.");
        }
        return new Options(
                delimiter(given.getOrDefault("delimiter", "")),
                choice(
                        given,
                        "quote",
                        Map.of("double", '"', "\"", '"', "single", '\'', "'", '\'', "none", Dialect.NO_QUOTE),
                        "double, single or none"),
                choice(given, "escape", Map.of("backslash", true, "\\", true, "none", false), "backslash or none"),
                titleRows.isEmpty() ? null : (int) Numbers.whole("title_rows", titleRows),
                choice(given, "header", FLAGS, "true or false"),
                choice(given, "row_names", FLAGS, "true or false"),
                !Boolean.FALSE.equals(choice(given, "types", FLAGS, "true or false")),
                choice(
                        given,
                        "decimal",
                        Map.of(
                                "point",
                                NumberNotation.POINT,
                                ".",
                                NumberNotation.POINT,
                                "comma",
                                NumberNotation.COMMA,
                                ",",
                                NumberNotation.COMMA),
                        "point or comma"),
                Stream.of(nulls.split(",", -1))
                        .map(String::strip)
                        .filter(word -> !word.isEmpty())
                        .collect(Collectors.toUnmodifiableSet()));
    }

    private static <T> @Nullable T choice(
            Map<String, String> given, String name, Map<String, T> choices, String inWords) {
        String text = given.getOrDefault(name, "");
        T chosen = choices.get(text.toLowerCase(Locale.ROOT));
        if (chosen == null && !text.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    name + " is " + Problem.quote(text) + ", but can be " + inWords + ".");
        }
        return chosen;
    }

    private static @Nullable Character delimiter(String given) {
        Character named = Dialect.DELIMITERS.get(given.equals("\\t") ? "tab" : given.equals("blank") ? "space" : given);
        if (named != null || given.isEmpty()) {
            return named;
        }
        if (given.length() > 1 || given.matches("[\"\r\n]")) {
            throw ErrorCode.INVALID_REQUEST.problem("delimiter is " + Problem.quote(given)
                    + ". Give one character, or tab, space, comma, semicolon or pipe.");
        }
        return given.charAt(0);
    }

    Options with(char statedDelimiter, char statedQuote) {
        return new Options(statedDelimiter, statedQuote, escapes, titleRows, header, rowNames, types, decimal, nulls);
    }
}
