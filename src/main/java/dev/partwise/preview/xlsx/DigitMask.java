package dev.partwise.preview.xlsx;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number format of digits and literals that shows leading zeros, as for a postcode, a tax number or a phone number.
 * The zeros are in the format alone, so the number without them would be a different identifier.
 */
record DigitMask(List<Section> sections) {
    private static final Pattern TOKEN = Pattern.compile("(?s)\"[^\"]*\"|\\[[^]]*]|[\\\\_*].|.");
    private static final Pattern CONDITION = Pattern.compile("\\[([<>=]{1,2})(-?\\d+(?:\\.\\d+)?)]");

    /** What marks a format as a quantity, date or text: a letter outside quotes, a sign, or a currency in brackets. */
    private static final Pattern NO_CODE = Pattern.compile("(?s)[A-Za-z.,%/?@]|\\[\\$[^-].*|\\[[hmsHMS]+]");

    /** The part of a format between semicolons. */
    record Section(List<String> tokens, boolean isCode) {
        boolean applies(BigDecimal value) {
            for (String token : tokens) {
                Matcher condition = CONDITION.matcher(token);
                if (condition.matches()) {
                    int order = value.compareTo(new BigDecimal(condition.group(2)));
                    return condition.group(1).contains(order < 0 ? "<" : order > 0 ? ">" : "=");
                }
            }
            return true;
        }

        /** Whether a zero can come before the number's own digits, as in 000 or "0"#, and nothing makes it a quantity. */
        private static boolean isCode(List<String> tokens) {
            boolean zeroSeen = false;
            boolean leadingZero = false;
            for (String token : tokens) {
                leadingZero |= zeroSeen && isPlaceholder(token);
                zeroSeen |= shown(token).contains("0");
            }
            return leadingZero && tokens.stream().noneMatch(NO_CODE.asMatchPredicate());
        }

        /** Fills the placeholders from the right. The first takes all digits that are left. */
        String fill(String digits) {
            StringBuilder text = new StringBuilder();
            long places = tokens.stream().filter(Section::isPlaceholder).count();
            int left = digits.length();
            for (int i = tokens.size() - 1; i >= 0; i--) {
                String token = tokens.get(i);
                if (isPlaceholder(token) && left > 0) {
                    int from = --places == 0 ? 0 : left - 1;
                    text.insert(0, digits, from, left);
                    left = from;
                } else {
                    text.insert(0, shown(token));
                }
            }
            return text.toString().strip();
        }

        private static boolean isPlaceholder(String token) {
            return token.equals("0") || token.equals("#");
        }

        /** What a token displays when it has no digit. Colours, locales and padding show nothing. */
        private static String shown(String token) {
            return switch (token.charAt(0)) {
                case '"' -> token.replace("\"", "");
                case '\\' -> token.substring(1);
                case '#', '[', '_', '*' -> "";
                default -> token;
            };
        }
    }

    /** Returns null if the format is not a digit mask. */
    static @Nullable DigitMask of(String code) {
        List<Section> sections = new ArrayList<>();
        List<String> tokens = new ArrayList<>();
        for (String token :
                TOKEN.matcher(code + ";").results().map(MatchResult::group).toList()) {
            if (token.equals(";")) {
                sections.add(new Section(List.copyOf(tokens), Section.isCode(tokens)));
                tokens.clear();
            } else {
                tokens.add(token);
            }
        }
        return sections.stream().anyMatch(Section::isCode) ? new DigitMask(sections) : null;
    }

    /** Returns null for a value that is not an identifier, such as a fraction or a negative number. */
    @Nullable
    String format(BigDecimal value) {
        String digits = value.toPlainString();
        return digits.contains(".") || digits.contains("-")
                ? null
                : sections.stream()
                        .filter(section -> section.applies(value))
                        .findFirst()
                        .filter(Section::isCode)
                        .map(section -> section.fill(digits))
                        .orElse(null);
    }
}
