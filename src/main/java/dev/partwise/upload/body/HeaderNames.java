package dev.partwise.upload.body;

import dev.partwise.platform.text.Charsets;
import dev.partwise.platform.text.Percent;
import java.io.ByteArrayOutputStream;
import java.util.Base64;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decodes a field or file name from a header's parameters, however the client encoded it. */
public final class HeaderNames {
    private static final Pattern ENCODED_WORD =
            Pattern.compile("=\\?([^?*\\s]++)(?:\\*[^?]*+)?\\?([bBqQ])\\?([^?]*+)\\?=");
    private static final Pattern EXTENDED = Pattern.compile("([^']*+)'[^']*+'(.*)", Pattern.DOTALL);

    private HeaderNames() {}

    /** Returns the parameter, or null. {@code name*} (RFC 8187) takes precedence, then {@code name*0} (RFC 2231). */
    public static @Nullable String of(HeaderValue header, String name) {
        String extended = extended(header.parameter(name + "*"));
        if (extended == null) {
            extended = continued(header, name);
        }
        String plain = header.parameter(name);
        // If the plain name continues after a semicolon, an unescaped ";key=" has truncated the extended one.
        if (extended != null && !extended.isEmpty() && (plain == null || !plain.startsWith(extended + ";"))) {
            return extended;
        }
        if (plain != null) {
            return encodedWords(unescape(plain));
        }
        String undeclared = header.parameter(name + "*");
        return undeclared == null || extended != null
                ? extended
                : Percent.decode(undeclared.substring(undeclared.lastIndexOf('\'') + 1));
    }

    private static @Nullable String extended(@Nullable String value) {
        Matcher parts = EXTENDED.matcher(value == null ? "" : value);
        if (!parts.matches()) {
            return null;
        }
        return Charsets.tryDecode(
                Percent.toBytes(parts.group(2)), parts.group(1).isEmpty() ? "utf-8" : parts.group(1));
    }

    /** Joins the sections before decoding, since a character may be split between two. */
    private static @Nullable String continued(HeaderValue header, String name) {
        StringBuilder joined = new StringBuilder(header.parameter(name + "*0*") == null ? "''" : "");
        for (int i = 0; ; i++) {
            String encoded = header.parameter(name + "*" + i + "*");
            String plain = header.parameter(name + "*" + i);
            if (encoded != null) {
                joined.append(encoded);
            } else if (plain != null) {
                joined.append(unescape(plain).replace("%", "%25"));
            } else {
                return i == 0 ? null : extended(joined.toString());
            }
        }
    }

    /** Undoes backslash escapes and the three percent escapes of the HTML standard. */
    private static String unescape(String quoted) {
        String text = quoted;
        if (text.indexOf('\\') >= 0) {
            // A backslash that escapes nothing shows that this client does not escape backslashes.
            boolean doubled = text.replace("\\\\", "").replace("\\\"", "").indexOf('\\') < 0;
            text = doubled ? text.replaceAll("\\\\([\\\\\"])", "$1") : text.replace("\\\"", "\"");
        }
        return text.replace("%22", "\"").replace("%0D", "\r").replace("%0A", "\n");
    }

    /** Decodes RFC 2047 words. Text that only looks like one stays as it is. */
    private static String encodedWords(String text) {
        if (!text.contains("=?")) {
            return text;
        }
        List<MatchResult> words = ENCODED_WORD.matcher(text).results().toList();
        StringBuilder decoded = new StringBuilder();
        ByteArrayOutputStream run = new ByteArrayOutputStream();
        int done = 0;
        for (int i = 0; i < words.size(); i++) {
            MatchResult word = words.get(i);
            String gap = text.substring(done, word.start());
            decoded.append(i > 0 && gap.isBlank() ? "" : gap);
            done = word.end();
            try {
                run.writeBytes(
                        word.group(2).equalsIgnoreCase("b")
                                ? Base64.getDecoder().decode(word.group(3))
                                : Percent.toBytes(word.group(3)
                                        .replace("%", "%25")
                                        .replace('_', ' ')
                                        .replace('=', '%')));
            } catch (IllegalArgumentException notBase64) {
                return text;
            }
            MatchResult next = i + 1 < words.size() ? words.get(i + 1) : null;
            if (next == null
                    || !next.group(1).equalsIgnoreCase(word.group(1))
                    || !text.substring(done, next.start()).isBlank()) {
                String piece = Charsets.tryDecode(run.toByteArray(), word.group(1));
                if (piece == null) {
                    return text;
                }
                decoded.append(piece);
                run.reset();
            }
        }
        return decoded.append(text, done, text.length()).toString();
    }
}
