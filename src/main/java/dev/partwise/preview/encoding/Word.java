package dev.partwise.preview.encoding;

import static dev.partwise.preview.encoding.Language.GAP;

import java.util.Set;

/** A word as one code page reads it, and how odd it looks. */
final class Word {
    private static final String OPENING = "“„‘‚«»‹¿¡§©°±µ•№”’";
    private static final String CLOSING = "”“’‘»«›®™°²³ºª€…†‡¹¶";
    private static final String JOINING = "’´–—…·\u00a0\u00ad¦";
    private static final String RIGHT_TO_LEFT = "\u200c\u200e\u200f־׳״،؛؟";
    private static final String ALONE = "½¼¾×÷¢‰£¥¬Ø";
    private static final String EAST_ASIAN = "、。，：（）「」！？・\u3000";
    private static final double SIGN = 6;
    private static final double ODD_SIGN = 12;
    private static final double UNDECODABLE = 30;

    /** In lower case, with a gap for each other character and one at the end. */
    private final char[] letters;

    /** What does not depend on the language: signs, digits and capitals. */
    private final double shape;

    /** @param met the signs in earlier words, which this one adds to */
    Word(String text, Set<Character> met) {
        letters = new char[text.length() + 1];
        for (int i = 0; i < letters.length; i++) {
            letters[i] = i < text.length() && isLetter(text, i) ? Character.toLowerCase(text.charAt(i)) : GAP;
        }
        double cost = 0;
        for (int i = 0; i < text.length(); i++) {
            cost += letters[i] == GAP ? sign(text, i, met) : letterCase(text, i);
        }
        shape = cost;
    }

    /** In a language with a script of its own, ASCII letters are taken for English. */
    double cost(Language language, Language english) {
        double change = language.scriptChange();
        double cost = shape;
        char before = GAP;
        for (char letter : letters) {
            if (before != GAP || letter != GAP) {
                boolean ascii = (letter == GAP ? before : letter) < 128;
                if (change > 0 && before != GAP && ascii != (before < 128)) {
                    cost += change;
                    before = GAP;
                }
                cost += (change > 0 && ascii ? english : language).cost(before, letter);
            }
            before = letter;
        }
        return cost;
    }

    private static boolean isLetter(String text, int at) {
        boolean diameter = text.charAt(at) == 'Ø' && at + 1 < text.length() && Character.isDigit(text.charAt(at + 1));
        return !diameter && Language.isLetter(text.charAt(at));
    }

    private static double letterCase(String text, int at) {
        char c = text.charAt(at);
        char before = at > 0 ? text.charAt(at - 1) : GAP;
        boolean upper = Character.isUpperCase(c);
        if (!Character.isUpperCase(before)) {
            return !upper ? 0 : Character.isLowerCase(before) ? (c < 128 ? 5 : 8) : 1;
        }
        boolean shouted = at > 1 && Character.isUpperCase(text.charAt(at - 2));
        if (shouted) {
            return Character.isLowerCase(c) && c != 'ß' ? 6 : 0;
        }
        return upper ? 2 : 0;
    }

    private static double sign(String text, int at, Set<Character> met) {
        char c = text.charAt(at);
        if (c < 128) {
            return c < '@' ? 1 : 4;
        }
        if (c == '\uFFFD' || Character.isISOControl(c) || Character.getType(c) == Character.PRIVATE_USE) {
            return UNDECODABLE;
        }
        if (c >= 0x3000) {
            return EAST_ASIAN.indexOf(c) >= 0 ? 4 : 9;
        }
        char before = at > 0 ? text.charAt(at - 1) : GAP;
        if (c == before) {
            return 2; // A rule, a frame or padding.
        }
        boolean follows = isSpaced(before);
        boolean precedes = at + 1 < text.length() && isSpaced(text.charAt(at + 1));
        if (RIGHT_TO_LEFT.indexOf(c) >= 0) {
            return before >= 'א' ? SIGN : ODD_SIGN;
        }
        boolean joins = JOINING.indexOf(c) >= 0;
        boolean opens = OPENING.indexOf(c) >= 0;
        boolean closes = CLOSING.indexOf(c) >= 0;
        double misplaced;
        if (follows && precedes) {
            misplaced = c == '’' || c == '\u00a0' ? 0 : joins ? 3 : 8;
        } else {
            misplaced = (follows && !closes) || (precedes && !opens) ? (joins ? 3 : 5) : 0;
        }
        // Signs seldom stand together, except for a pair of quotes.
        if (before > '\u00a0' && !Language.isLetter(before) && "\u00a0”“’»".indexOf(c) < 0) {
            misplaced += 4;
        }
        boolean usual = joins || opens || closes || ALONE.indexOf(c) >= 0;
        // Who writes a sign once writes it again. At full cost, a long price list would turn its sign into a letter.
        return (misplaced + (usual ? SIGN : ODD_SIGN)) / (met.add(c) ? 1 : 2);
    }

    /** Chinese and Japanese put signs right between their characters. */
    private static boolean isSpaced(char c) {
        return c < 0x3000 && Language.isLetter(c);
    }
}
