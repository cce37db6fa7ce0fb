package dev.partwise.preview.reading;

import dev.partwise.platform.error.Problem;
import dev.partwise.preview.source.TextReader;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.core.JacksonException;
import tools.jackson.core.exc.StreamConstraintsException;

/** Explains why a text is not JSON. Jackson distinguishes syntax errors only in its messages, so those are matched. */
final class JsonFaults {
    private static final String NOT_JSON = "it is neither JSON Lines nor a JSON array";

    /** The first matching pattern wins. A %s is replaced by the pattern's group. */
    private static final List<Map.Entry<Pattern, String>> CAUSES = List.of(
            cause("end-of-input", "it is cut short"),
            cause("(?:Unrecognized|Non-standard) token '([^']*)'", "%s is not a JSON value. Put text in double quotes"),
            cause("character \\('[/#]'", "JSON has no comments"),
            cause("character \\('{3}", "JSON has no single quotes"),
            cause(
                    "character \\('[\\]}]'.*(?:a (?:valid )?value|start property name)",
                    "a value is missing, or there is a comma after the last one"),
            cause("character \\('`'", "remove the Markdown backticks around it"),
            cause("start property name", "a member's name must be in double quotes"),
            cause("unquoted character", "a string is not closed, or contains a tab or line break that is not escaped"),
            cause("escape", "a backslash in a string is not a valid escape. Write it twice"),
            cause("numeric value", "a number is not in JSON's format"),
            cause("close marker", "a closing bracket has no matching opening bracket"),
            cause("expecting comma", "a comma or a closing bracket is missing"),
            cause("character \\('(.)'", "%s is out of place"));

    private JsonFaults() {}

    private static Map.Entry<Pattern, String> cause(String pattern, String words) {
        return Map.entry(Pattern.compile(pattern), words);
    }

    static String explain(JacksonException fault) {
        String message = String.valueOf(fault.getOriginalMessage());
        if (fault instanceof StreamConstraintsException) {
            return message.contains("nesting")
                    ? "the JSON is nested deeper than the limit of " + Records.DEEPEST
                    : message.startsWith("String")
                            ? "a string is longer than the limit of " + TextReader.LONGEST_LINE + " characters"
                            : "a number or a member's name is too long";
        }
        for (Map.Entry<Pattern, String> cause : CAUSES) {
            Matcher found = cause.getKey().matcher(message);
            if (found.find()) {
                return NOT_JSON + ": "
                        + cause.getValue().replace("%s", found.groupCount() == 0 ? "" : Problem.quote(found.group(1)));
            }
        }
        return NOT_JSON;
    }
}
