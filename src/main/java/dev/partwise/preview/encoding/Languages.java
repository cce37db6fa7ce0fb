package dev.partwise.preview.encoding;

import com.ibm.icu.text.UnicodeSet;
import com.ibm.icu.util.LocaleData;
import com.ibm.icu.util.ULocale;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Learns each language once, from the alphabet and the words that ICU has for it. */
final class Languages {
    /** Hebrew as old web pages store it, with each line from its last letter to its first. */
    static final String VISUAL_HEBREW = "he-visual";

    /** What code pages hold in place of a language's own letters, or beside them. */
    private static final Map<String, String> ALSO = Map.of("ro", "şţ", "fa", "يك", "fi", "é", "de", "é", "da", "é");

    private static final Map<String, Language> LEARNED = new ConcurrentHashMap<>();

    private Languages() {}

    static Language get(String tag) {
        return LEARNED.computeIfAbsent(tag, Languages::learn);
    }

    private static Language learn(String tag) {
        ULocale locale = new ULocale(tag.equals(VISUAL_HEBREW) ? "he" : tag);
        UnicodeSet alphabet = new UnicodeSet(LocaleData.getExemplarSet(locale, 0))
                .removeAllStrings()
                .addAll(ALSO.getOrDefault(tag, ""));
        Set<String> words = Vocabulary.of(locale).stream()
                .flatMap(word -> spellings(tag, word).stream())
                .collect(Collectors.toSet());
        return alphabet.size() > 1000 ? new EastAsian(alphabet, words) : new Alphabetic(alphabet, words);
    }

    private static List<String> spellings(String tag, String word) {
        return switch (tag) {
            case VISUAL_HEBREW -> List.of(new StringBuilder(word).reverse().toString());
            case "ro" -> List.of(word, word.replace('ș', 'ş').replace('ț', 'ţ'));
            case "fa" -> List.of(word.replace('ی', 'ي'));
            default -> List.of(word);
        };
    }
}
