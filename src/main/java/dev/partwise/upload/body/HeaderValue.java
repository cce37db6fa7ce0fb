package dev.partwise.upload.body;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A header such as Content-Type or Content-Disposition: a value and its parameters.
 *
 * <p>Clients disagree on quoting. Browsers leave backslashes alone, Go and .NET escape with them, and scripts escape
 * nothing, so the end of a quoted string is found from what follows it.
 *
 * @param value in lower case
 * @param parameters by lower-case name, without their quotes and otherwise as sent
 */
public record HeaderValue(String value, Map<String, String> parameters) {
    private static final Pattern NEXT_PARAMETER = Pattern.compile("[ \\t]*+(?:$|[;,][ \\t]*+(?:$|[\\w*-]++[ \\t]*+=))");

    public static HeaderValue parse(@Nullable String header) {
        String text = header == null ? "" : header;
        int at = indexOfAny(text, ";,=", 0);
        // A header may start with a parameter, as in "Content-Disposition: filename=a.txt".
        at = at < text.length() && text.charAt(at) == '=' ? -1 : at;
        String value = text.substring(0, Math.max(at, 0)).strip().toLowerCase(Locale.ROOT);
        Map<String, String> parameters = new HashMap<>();
        while (++at < text.length()) {
            int equals = indexOfAny(text, ";=", at);
            String name = text.substring(at, equals).strip().toLowerCase(Locale.ROOT);
            at = equals;
            if (at < text.length() && text.charAt(at) == '=') {
                at = readValue(text, at + 1, name, parameters);
            }
        }
        return new HeaderValue(value, parameters);
    }

    /** Returns the index of the separator after the value. */
    private static int readValue(String text, int from, String name, Map<String, String> parameters) {
        int start = from;
        while (start < text.length() && (text.charAt(start) == ' ' || text.charAt(start) == '\t')) {
            start++;
        }
        if (start < text.length() && text.charAt(start) == '"') {
            int close = closingQuote(text, start + 1);
            parameters.putIfAbsent(name, text.substring(start + 1, close));
            return indexOfAny(text, ";,", close);
        }
        int end = indexOfAny(text, name.equals("charset") ? ";," : ";", start);
        // An unquoted file name continues past a semicolon that does not start a parameter.
        while (name.startsWith("filename")
                && !NEXT_PARAMETER.matcher(text).region(end, text.length()).lookingAt()) {
            end = indexOfAny(text, ";", end + 1);
        }
        parameters.putIfAbsent(name, text.substring(start, end).strip());
        return end;
    }

    private static int closingQuote(String text, int from) {
        int strict = from;
        while (strict < text.length() && text.charAt(strict) != '"') {
            strict += text.charAt(strict) == '\\' ? 2 : 1;
        }
        Matcher next = NEXT_PARAMETER.matcher(text);
        if (strict < text.length()
                && (text.startsWith(";", strict + 1)
                        || next.region(strict + 1, text.length()).lookingAt())) {
            return strict;
        }
        for (int at = text.indexOf('"', from); at >= 0; at = text.indexOf('"', at + 1)) {
            if (next.region(at + 1, text.length()).lookingAt()) {
                return at;
            }
        }
        return Math.min(strict, text.length());
    }

    private static int indexOfAny(String text, String characters, int from) {
        int at = from;
        while (at < text.length() && characters.indexOf(text.charAt(at)) < 0) {
            at++;
        }
        return at;
    }

    @Nullable
    public String parameter(String name) {
        return parameters.get(name);
    }

    public boolean isJson() {
        return value.equals("application/json") || value.endsWith("+json");
    }

    public boolean isMultipart() {
        return value.startsWith("multipart/");
    }
}
