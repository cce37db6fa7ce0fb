package dev.partwise.preview.encoding;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The words that a guess rests on. Each counts once, so that a value repeated down a column cannot outvote the rest.
 * Its size is bounded, and with it the cost of a guess.
 */
final class Sample {
    private static final int BYTES = 4096;
    private static final int LONGEST_WORD = 128;
    /** Further words with the same bytes beyond ASCII would only multiply a slight bias for one reading of those. */
    private static final int ALIKE = 4;

    private static final int NEIGHBOURS = 200;
    /** In bytes. Plain words further from a telling one are more often markup than language. */
    private static final int NEAR = 40;

    /** Those with a byte beyond ASCII, a byte to a character. */
    private final Set<String> telling = new LinkedHashSet<>();

    private final Set<String> neighbours = new LinkedHashSet<>();
    private final BitSet seen = new BitSet(256);
    private final Map<String, Integer> alike = new HashMap<>();
    private int size;

    /** The bytes must start and end between words. */
    void add(byte[] bytes, int end) {
        int covered = 0;
        for (int at = 0; at < end; at++) {
            // Once full, it still takes bytes not seen before: they may be all that two code pages differ in.
            if (bytes[at] < 0 && (size < BYTES || !seen.get(bytes[at] & 0xFF))) {
                int from = at;
                while (from > 0 && !endsWord(bytes, from - 1)) {
                    from--;
                }
                int first = at;
                while (at < end - 1 && !endsWord(bytes, at)) {
                    at++;
                }
                while (from < first - LONGEST_WORD / 2 && bytes[from] >= 0) {
                    from++;
                }
                keep(new String(bytes, from, Math.min(at + 1 - from, LONGEST_WORD), ISO_8859_1));
                int start = Math.max(covered, from - NEAR);
                covered = Math.min(end, at + NEAR);
                keepNeighbours(bytes, start, covered);
            }
        }
    }

    private void keep(String word) {
        boolean novel = word.chars().anyMatch(c -> c >= 128 && !seen.get(c));
        String beyond = word.chars()
                .filter(c -> c >= 128)
                .distinct()
                .mapToObj(Character::toString)
                .collect(joining());
        if ((size < BYTES || (novel && size < 2 * BYTES))
                && alike.getOrDefault(beyond, 0) < ALIKE
                && telling.add(word)) {
            alike.merge(beyond, 1, Integer::sum);
            size += word.length();
            word.chars().forEach(seen::set);
        }
    }

    private void keepNeighbours(byte[] bytes, int from, int to) {
        int start = from == 0 ? 0 : -1;
        for (int at = from; at < to && neighbours.size() < NEIGHBOURS; at++) {
            if (bytes[at] < 0) {
                start = -1;
            } else if (!Character.isLetter(bytes[at])) {
                if (start >= 0 && at - start > 1 && at - start < NEAR) {
                    neighbours.add(new String(bytes, start, at - start, ISO_8859_1));
                }
                start = at + 1;
            }
        }
    }

    /** No encoding has these before a character's last byte. Johab has some as the last, so a word keeps its end. */
    private static boolean endsWord(byte[] bytes, int at) {
        return bytes[at] >= 0 && bytes[at] < '@' && !Character.isDigit(bytes[at]);
    }

    /** The bytes in the words beyond ASCII. */
    int size() {
        return size;
    }

    /** The words beyond ASCII, in the same order for every charset. */
    List<String> read(Charset charset) {
        List<String> words = new ArrayList<>();
        for (String bytes : telling) {
            String word = new String(bytes.getBytes(ISO_8859_1), charset);
            boolean cutInside = bytes.length() == LONGEST_WORD && word.endsWith("\uFFFD");
            // Vietnamese is stored with its tones apart from their vowels.
            words.add(
                    Normalizer.normalize(word.substring(0, word.length() - (cutInside ? 1 : 0)), Normalizer.Form.NFC));
        }
        return words;
    }

    /** The plain words nearby. They read the same in every candidate, but hint at the language. */
    Set<String> neighbours() {
        return neighbours;
    }
}
