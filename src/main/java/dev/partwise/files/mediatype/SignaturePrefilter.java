package dev.partwise.files.mediatype;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.util.HexFormat;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.util.StringUtils;
import org.w3c.dom.Element;

/** Cheap tests for Tika's rules. They may give false positives, but never false negatives. */
final class SignaturePrefilter {
    private static final Pattern TOKEN =
            Pattern.compile("\\\\x(\\p{XDigit}{2})|\\\\([0-7]{3})|\\\\([rn])|([ -\\[\\]-~])");

    private static final Pattern WORD = Pattern.compile("(?<![\\[\\\\-])\\b\\w{6,}(?=\\w)");

    private SignaturePrefilter() {}

    /** Tests whether a matching file can begin with a byte. */
    static IntPredicate firstByte(Element match) {
        String value = match.getAttribute("value");
        String kind = attribute(match, "type", "string");
        if (!attribute(match, "offset", "0").equals("0") || match.hasAttribute("minShouldMatch")) {
            return first -> true;
        }
        if (kind.equals("regex") || match.hasAttribute("mask")) {
            Predicate<String> prefilter = of(match);
            return first -> prefilter.test(String.valueOf((char) first));
        }
        String needle = kind.equals("stringignorecase") ? start(value) : literal(match);
        return first -> needle.isEmpty() || needle.regionMatches(true, 0, String.valueOf((char) first), 0, 1);
    }

    /** For a rule that searches a range: text that every matching file contains. May be empty. */
    static String needle(Element match) {
        String value = match.getAttribute("value");
        if (!attribute(match, "type", "string").equals("regex")) {
            return literal(match);
        }
        return value.contains("|")
                ? ""
                : WORD.matcher(value.replaceAll("\\\\[rn]", " "))
                        .results()
                        .map(MatchResult::group)
                        .findFirst()
                        .orElse("");
    }

    /** The test for a rule. It takes a file's first bytes as ISO-8859-1. */
    static Predicate<String> of(Element match) {
        String value = match.getAttribute("value");
        String kind = attribute(match, "type", "string");
        String[] range = attribute(match, "offset", "0").split(":", -1);
        int from = Integer.parseInt(range[0]);
        if (kind.equals("regex") && range.length == 1 && from == 0) {
            Pattern regex = Pattern.compile(value.replace("\\\\", "\\"));
            return text -> {
                Matcher matcher = regex.matcher(text);
                // Tika pads a short file with zeros.
                return matcher.lookingAt() || matcher.hitEnd();
            };
        }
        if (kind.equals("stringignorecase")) {
            return ignoringCase(start(value), from, Integer.parseInt(range[range.length - 1]));
        }
        if (match.hasAttribute("mask")) {
            String mask = match.getAttribute("mask");
            boolean plain = kind.equals("string")
                    && range.length == 1
                    && !start(value).isEmpty()
                    && !start(mask).isEmpty();
            int bits = plain ? start(mask).charAt(0) : 0;
            int first = plain ? start(value).charAt(0) & bits : 0;
            return text -> text.length() > from && (text.charAt(from) & bits) == first;
        }
        if (kind.equals("regex")) {
            String word = needle(match);
            return text -> text.contains(word);
        }
        String needle = literal(match);
        int end = Integer.parseInt(range[range.length - 1]) + needle.length();
        return range.length == 1
                ? text -> text.startsWith(needle, from)
                : text -> text.substring(0, Math.min(end, text.length())).indexOf(needle, from) >= 0;
    }

    /** The bytes with which every match begins. May be empty. */
    static String literal(Element match) {
        String value = match.getAttribute("value");
        String literal = match.hasAttribute("mask")
                ? ""
                : switch (attribute(match, "type", "string")) {
                    case "string" -> start(value);
                    case "unicodeLE" -> new String(start(value).getBytes(UTF_16LE), ISO_8859_1);
                    case "big32" -> value.matches("0x\\w{8}") ? start(value) : "";
                    case "big16" -> value.matches("0x\\w{4}") ? start(value) : "";
                    case "little16", "host16" ->
                        value.matches("0x\\w{4}")
                                ? new StringBuilder(start(value)).reverse().toString()
                                : "";
                    case "little32", "host32" ->
                        value.matches("0x\\w{8}")
                                ? new StringBuilder(start(value)).reverse().toString()
                                : "";
                    default -> "";
                };
        return StringUtils.trimTrailingCharacter(literal, '\0');
    }

    /** Values that are searched far into a file begin with a line feed, which indexOf finds quickly. */
    private static Predicate<String> ignoringCase(String needle, int from, int to) {
        return text -> {
            for (int at = from;
                    at >= 0 && at <= Math.min(to, text.length());
                    at = needle.startsWith("\n") ? text.indexOf('\n', at + 1) : at + 1) {
                if (text.regionMatches(true, at, needle, 0, needle.length())) {
                    return true;
                }
            }
            return false;
        };
    }

    /** Decodes the start of a value, as far as it is plain text, hex or common escapes. */
    private static String start(String value) {
        if (value.startsWith("0x")) {
            return new String(HexFormat.of().parseHex(value, 2, value.length() & ~1), ISO_8859_1);
        }
        StringBuilder start = new StringBuilder();
        for (Matcher token = TOKEN.matcher(value); token.lookingAt(); token.region(token.end(), value.length())) {
            if (token.group(1) != null || token.group(2) != null) {
                start.append((char)
                        (token.group(1) != null
                                ? Integer.parseInt(token.group(1), 16)
                                : Integer.parseInt(token.group(2), 8)));
            } else {
                start.append(
                        token.group(3) == null ? token.group(4) : token.group(3).equals("r") ? "\r" : "\n");
            }
        }
        return start.toString();
    }

    static String attribute(Element element, String name, String otherwise) {
        return element.hasAttribute(name) ? element.getAttribute(name) : otherwise;
    }
}
