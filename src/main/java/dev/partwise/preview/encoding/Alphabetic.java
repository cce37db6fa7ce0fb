package dev.partwise.preview.encoding;

import com.ibm.icu.text.UnicodeSet;
import java.util.Arrays;
import java.util.Set;

/** A language with an alphabet, known by which letter follows which. */
final class Alphabetic implements Language {
    /** The cost of a letter that the language does not have. */
    private static final double STRANGER = 13;
    /** The vocabulary is small and mostly names, so this share of the trust goes to single letters, not pairs. */
    private static final double UNPAIRED = 0.05;

    /** Names also lack some everyday letters, so this share goes to all letters alike. */
    private static final double UNIFORM = 0.15;

    /** By character, its place in the alphabet. The gap is 1, and 0 is any stranger. */
    private final byte[] places;

    private final float[][] costs;
    private final boolean latin;

    Alphabetic(UnicodeSet alphabet, Set<String> words) {
        latin = alphabet.contains('a');
        UnicodeSet letters = new UnicodeSet(alphabet).retain(0x80, 0x1FFF);
        if (latin) {
            letters.add('a', 'z');
        }
        places = new byte[letters.charAt(letters.size() - 1) + 1];
        places[GAP] = 1;
        int size = letters.size() + 2;
        for (int i = 2; i < size; i++) {
            places[letters.charAt(i - 2)] = (byte) i;
        }
        double[][] pairs = new double[size][size];
        double[] singles = new double[size];
        for (String word : words) {
            int before = 1;
            for (int i = 0; i <= word.length(); i++) {
                int place = i < word.length() ? place(word.charAt(i)) : 1;
                if (before > 0 && place > 0) {
                    pairs[before][place]++;
                    singles[place]++;
                }
                before = place;
            }
        }
        double total = Arrays.stream(singles).sum();
        Arrays.setAll(singles, i -> (1 - UNIFORM) * singles[i] / total + UNIFORM / size);
        costs = Arrays.stream(pairs).map(row -> smoothed(row, singles)).toArray(float[][]::new);
    }

    /** The less often a letter was seen, the less is concluded from what followed it. */
    private static float[] smoothed(double[] followers, double[] singles) {
        double seen = Arrays.stream(followers).sum();
        double unseen = 15 + UNPAIRED * seen;
        float[] costs = new float[followers.length];
        for (int i = 1; i < costs.length; i++) {
            costs[i] = (float) -Math.log((followers[i] + unseen * singles[i]) / (seen + unseen));
        }
        costs[0] = (float) STRANGER;
        return costs;
    }

    private int place(char c) {
        return c < places.length ? places[c] & 0xFF : 0;
    }

    @Override
    public double cost(char before, char letter) {
        return costs[place(before)][place(letter)];
    }

    @Override
    public double scriptChange() {
        return latin ? 0 : 8;
    }
}
