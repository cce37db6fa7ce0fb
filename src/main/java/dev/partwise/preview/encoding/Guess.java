package dev.partwise.preview.encoding;

import dev.partwise.preview.encoding.CodePages.CodePage;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Picks the code page in which a sample reads most like one language. */
final class Guess {
    /** A smaller lead over a different reading is a doubt. */
    private static final double SAFE_LEAD = 5;
    /** The cost of a word from another language of the code page, as in a list of names. */
    private static final double LOAN = 4;
    /** The plain words can settle a close call, but never overrule the letters. */
    private static final double LARGEST_HINT = 6;

    /** Text in another script soon earns this back. A lone "à" or "£" does not. */
    private static final double OTHER_SCRIPT = 5;
    /** Above this cost for each byte, even the best reading is like no known language. */
    private static final double POOR_FIT = 4.5;

    private static final int LONGEST_SHOWN = 30;

    private record Reading(Charset charset, List<String> words, double cost) {
        /** The same words from a rarer code page keep this one's name. */
        Reading or(Reading rarer) {
            return new Reading(charset, words, Math.min(cost, rarer.cost));
        }
    }

    private final Sample sample;
    private final Language english = Languages.get("en");
    private final List<Word> neighbours;
    private final Map<String, Double> hints = new HashMap<>();

    private Guess(Sample sample) {
        this.sample = sample;
        this.neighbours = sample.neighbours().stream()
                .map(text -> new Word(text, new HashSet<>()))
                .toList();
    }

    static Detected of(Sample sample) {
        Guess guess = new Guess(sample);
        Map<List<String>, Reading> distinct = new LinkedHashMap<>();
        CodePages.ALL.stream()
                .sorted(Comparator.comparingInt(CodePage::rarity))
                .map(guess::read)
                .forEach(reading -> distinct.merge(reading.words(), reading, Reading::or));
        List<Reading> readings = distinct.values().stream()
                .sorted(Comparator.comparingDouble(Reading::cost))
                .toList();
        Reading best = readings.get(0);
        boolean poor = best.cost() > POOR_FIT * sample.size() + 30;
        return readings.stream()
                .skip(1)
                .filter(other -> poor || other.cost() < best.cost() + SAFE_LEAD)
                .findFirst()
                .map(other -> new Detected(best.charset(), doubt(best, other)))
                .orElse(Detected.sure(best.charset()));
    }

    private Reading read(CodePage page) {
        List<String> texts = sample.read(page.charset());
        List<String> tags = List.copyOf(page.languages().keySet());
        List<Language> languages = tags.stream().map(Languages::get).toList();
        double[] totals = tags.stream()
                .mapToDouble(tag -> page.languages().getOrDefault(tag, 0) - hints.computeIfAbsent(tag, this::hint))
                .toArray();
        double[] costs = new double[totals.length];
        Set<Character> signs = new HashSet<>();
        for (String text : texts) {
            Word word = new Word(text, signs);
            double asLoan = Double.POSITIVE_INFINITY;
            for (int i = 0; i < costs.length; i++) {
                costs[i] = word.cost(languages.get(i), english);
                asLoan = Math.min(asLoan, costs[i] + LOAN);
            }
            for (int i = 0; i < costs.length; i++) {
                totals[i] += Math.min(costs[i], asLoan);
            }
        }
        return new Reading(
                page.charset(),
                texts,
                page.rarity() + Arrays.stream(totals).min().orElseThrow());
    }

    /** How much better the plain words fit a language than English, which files in any language hold. */
    private double hint(String tag) {
        Language language = Languages.get(tag);
        if (language.scriptChange() > 0) {
            return -OTHER_SCRIPT;
        }
        double gain = 0;
        for (Word word : neighbours) {
            gain += Math.log(0.5 + 0.5 * Math.exp(word.cost(english, english) - word.cost(language, english)));
        }
        return LARGEST_HINT * Math.tanh(gain / LARGEST_HINT);
    }

    private static String doubt(Reading best, Reading other) {
        int at = IntStream.range(0, best.words().size())
                .filter(i -> !best.words().get(i).equals(other.words().get(i)))
                .findFirst()
                .orElseThrow();
        String read = best.words().get(at);
        String otherwise = other.words().get(at);
        int from = Math.max(0, Arrays.mismatch(read.toCharArray(), otherwise.toCharArray()) - LONGEST_SHOWN / 2);
        return "The encoding was guessed to be " + best.charset() + ", which reads " + shown(read, from)
                + "; if that should be " + shown(otherwise, from) + ", use ?encoding=" + other.charset() + ".";
    }

    private static String shown(String word, int from) {
        String part = word.substring(from).replaceFirst("[\\x00-/:-?]$", "").replaceAll("[\\p{Cc}\\p{Cs}]", "\uFFFD");
        int[] points = part.codePoints().limit(LONGEST_SHOWN).toArray();
        return '"' + new String(points, 0, points.length) + '"';
    }
}
