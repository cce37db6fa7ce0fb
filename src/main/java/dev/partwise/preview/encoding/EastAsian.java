package dev.partwise.preview.encoding;

import com.ibm.icu.text.UnicodeSet;
import java.nio.charset.Charset;
import java.nio.charset.CharsetEncoder;
import java.util.Arrays;
import java.util.Set;

/** Chinese, Japanese or Korean, known by how common each character is. A wrong code page gives rare ones. */
final class EastAsian implements Language {
    private static final char FIRST = 0x3000;
    private static final double RARE = 12.5;
    /** The share of the trust that goes to the vocabulary, and not to all everyday characters alike. */
    private static final double LEARNED = 0.4;

    private final float[] costs = new float[0x10000 - FIRST];

    private final boolean japanese;

    EastAsian(UnicodeSet alphabet, Set<String> words) {
        Arrays.fill(costs, (float) RARE);
        // ICU lists every Hangul syllable. The everyday ones are those of the national standard.
        CharsetEncoder korean = Charset.forName("EUC-KR").newEncoder();
        int[] everyday = alphabet.codePointStream()
                .filter(c -> c >= FIRST && c <= 0xFFFF && (c < '가' || c > '힣' || korean.canEncode((char) c)))
                .toArray();
        int[] counts = new int[costs.length];
        words.stream().flatMapToInt(String::chars).filter(c -> c >= FIRST).forEach(c -> counts[c - FIRST]++);
        double total = Arrays.stream(counts).sum();
        for (int c : everyday) {
            // Hiragana carries the grammar of Japanese, so a list of names holds too little of it.
            double floor = c >= 'ぁ' && c <= 'ん' ? 0.005 : (1 - LEARNED) / everyday.length;
            costs[c - FIRST] = (float) -Math.log(floor + LEARNED * counts[c - FIRST] / total);
        }
        japanese = alphabet.contains('ア');
    }

    @Override
    public double cost(char before, char letter) {
        if (japanese && isHalfWidth(letter)) {
            return isHalfWidth(before) ? 4.4 : 8;
        }
        return letter == GAP ? 1 : letter < FIRST ? RARE : costs[letter - FIRST];
    }

    /** Banks and older systems write whole names in these. */
    private static boolean isHalfWidth(char c) {
        return c >= 'ｦ' && c <= 'ﾟ';
    }

    @Override
    public double scriptChange() {
        return 4;
    }
}
