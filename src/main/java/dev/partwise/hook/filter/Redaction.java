package dev.partwise.hook.filter;

import dev.partwise.platform.text.Percent;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** Removes credentials, link tokens, signed URLs and line breaks from parts of a request before they are logged. */
final class Redaction {
    private static final String HIDDEN = "[hidden]";
    private static final Pattern SECRET_NAME = Pattern.compile(
            "(?i)auth|cookie|token|secret|passw|key|signature|session|credential|jwt|^(code|state|nonce)$");
    private static final Pattern LINK = Pattern.compile("(?i)(?<=(?:/|%2F)[srdi](?:/|%2F))[\\w%-]{20,}+[^\\s?&]*+");
    private static final Pattern PARAMETER = Pattern.compile("(?<=[?&])([^=&\\s?]++)=[^&\\s]*+");
    private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");

    private static final int MIN_LINK_LENGTH = "/s/".length() + 20;
    private static final char[] PLAIN = "/abcdefghijklmnopqrstuvwxyz".toCharArray();

    private Redaction() {}

    /** Redacts a path, a URL, or text that may contain one. */
    static String text(String text) {
        if (text.length() < MIN_LINK_LENGTH && StringUtils.containsOnly(text, PLAIN)) {
            return text;
        }
        String clean = LINK.matcher(CONTROL.matcher(text).replaceAll("?")).replaceAll(HIDDEN);
        return PARAMETER
                .matcher(clean)
                .replaceAll(pair -> Matcher.quoteReplacement(
                        SECRET_NAME.matcher(Percent.decode(pair.group(1))).find()
                                ? pair.group(1) + "=" + HIDDEN
                                : pair.group()));
    }

    static String header(String name, String value) {
        return SECRET_NAME.matcher(name).find() ? HIDDEN : text(value);
    }
}
