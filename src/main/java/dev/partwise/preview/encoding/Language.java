package dev.partwise.preview.encoding;

/**
 * How a language puts letters together. A cost, here and in the whole package, is the negative natural logarithm of a
 * probability: costs add up, and a difference of 7 is a thousand to one.
 */
interface Language {
    /** Stands for whatever is no letter. */
    char GAP = ' ';

    /** The cost of a letter in lower case, or of a word's end, after another or after a {@link #GAP}. */
    double cost(char before, char letter);

    /** The cost of changing between its own letters and ASCII within a word, or 0 if ASCII is its own. */
    double scriptChange();

    /** Marks count, since Thai and Arabic write vowels with them. */
    static boolean isLetter(char c) {
        return switch (Character.getType(c)) {
            case Character.LOWERCASE_LETTER, Character.UPPERCASE_LETTER -> c != 'µ' && c != 'ƒ';
            case Character.OTHER_LETTER -> c != 'ª' && c != 'º';
            case Character.MODIFIER_LETTER -> c > 0x2FF;
            case Character.NON_SPACING_MARK -> true;
            default -> false;
        };
    }
}
