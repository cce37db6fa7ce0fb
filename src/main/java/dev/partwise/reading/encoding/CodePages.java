package dev.partwise.reading.encoding;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.ibm.icu.text.CharsetDetector;
import com.ibm.icu.text.CharsetMatch;
import dev.partwise.text.Charsets;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Guesses a legacy code page. ICU's statistics need prose, which a table of names and numbers is not, so each candidate
 * also loses points for what no language writes.
 */
final class CodePages {
    /** The likelier ones first. */
    private static final List<String> CANDIDATES = List.of(
            "windows-1252",
            "windows-1250",
            "windows-1251",
            "windows-1254",
            "ISO-8859-2",
            "windows-31j",
            "x-windows-949",
            "GB18030",
            "Big5",
            "EUC-JP",
            "windows-1253",
            "KOI8-R",
            "windows-1255",
            "windows-1256",
            "x-MacRoman",
            "IBM850",
            "IBM866");

    private static final String FOREIGN = "[\\p{L}&&[^\\p{IsLatin}ªºµ]]";
    private static final String SIGN = "[\\p{S}\\p{No}\\p{P}ªºˆˇƒ&&[^\\p{ASCII}’´–—…·\\u3000-\\u30ff\\uff00-\\uffef]]";
    private static final String CASED = "[\\p{Ll}\\p{Lu}]";
    private static final Pattern UNLIKELY = Pattern.compile(String.join(
            "|",
            "[\\x80-\\x9f\\p{Co}\\u2500-\\u25a0\\uff61-\\uff9f¤¦¨¯¸ˆ˜˘˙˛˝ˇƒ]",
            "(?<=" + CASED + ")" + SIGN + "++(?=" + CASED + ")",
            "(?<=[a-zA-Z])" + FOREIGN + "|" + FOREIGN + "(?=[a-z])",
            "(?<=\\p{Ll})[\\p{Lu}&&[^A-Z]]",
            "(?<=[\\p{IsLatin}&&[^a-zA-Z]]{3})[\\p{IsLatin}&&[^a-zA-Z]]",
            "(?<=" + SIGN + ")" + SIGN));

    /** The letters beyond ASCII of the languages that use Latin code pages. Those of a file mostly fit one. */
    private static final List<String> ALPHABETS = List.of(
            "äöüßé",
            "àâçéèêëîïôùûüœ",
            "áéíñóúü",
            "áàâãçéêíóôõú",
            "àèéìòù",
            "åäöé",
            "æøåé",
            "áðéíóúýþæö",
            "ąćęłńóśźż",
            "áčďéěíňóřšťúůýž",
            "áäčďéíĺľňóôŕšťúýž",
            "áéíóöőúüű",
            "ăâîşţ",
            "čćđšž",
            "çğıöşüâi");

    /** The first bytes of the everyday characters of each double-byte code page. */
    private static final Map<String, Pattern> EVERYDAY = Map.of(
            "GB18030", Pattern.compile("[\\xa1-\\xa3\\xb0-\\xd7][\\xa1-\\xfe]"),
            "x-windows-949", Pattern.compile("[\\xa1-\\xa3\\xb0-\\xc8][\\xa1-\\xfe]"),
            "windows-31j", Pattern.compile("(?s)[\\x81-\\x83\\x88-\\x98]."),
            "Big5", Pattern.compile("(?s)[\\xa1-\\xc6]."),
            "EUC-JP", Pattern.compile("(?s)[\\xa1-\\xa5\\xb0-\\xcf]."));

    private CodePages() {}

    static Charset guess(byte[] sample) {
        Map<Charset, Integer> confidence = new HashMap<>();
        for (CharsetMatch match : new CharsetDetector().setText(sample).detectAll()) {
            Charset charset = Charsets.find(
                    match.getName().replace("ISO-8859-7", "windows-1253").replace("ISO-8859-8-I", "windows-1255"));
            if (charset != null) {
                confidence.merge(charset, match.getConfidence(), Math::max);
            }
        }
        Charset best = Charsets.WINDOWS_1252;
        double bestScore = Double.NEGATIVE_INFINITY;
        for (String name : CANDIDATES) {
            Charset charset = Charset.forName(name);
            double score = confidence.getOrDefault(charset, 0)
                    + (charset.equals(Charsets.WINDOWS_1252) ? 40 : 0)
                    - penalty(new String(sample, charset))
                    - rarity(sample, charset);
            if (score > bestScore) {
                best = charset;
                bestScore = score;
            }
        }
        return best;
    }

    /** By the share of the characters beyond ASCII that are out of place. */
    private static double penalty(String text) {
        int[] beyond = text.chars().filter(c -> c >= 128).toArray();
        int[] latin = Arrays.stream(beyond)
                .filter(c -> c >= 0xC0 && c < 0x180 && Character.isLetter(c))
                .map(Character::toLowerCase)
                .toArray();
        long strangers = ALPHABETS.stream()
                .mapToLong(alphabet -> Arrays.stream(latin)
                        .filter(c -> alphabet.indexOf(c) < 0)
                        .count())
                .min()
                .orElse(0);
        long undecodable = Arrays.stream(beyond).filter(c -> c == 0xFFFD).count();
        return (undecodable > 0 ? 100 : 0)
                + (400.0 * (UNLIKELY.matcher(text).results().count() + 3 * undecodable) + 100.0 * strangers)
                        / Math.max(1, beyond.length);
    }

    private static double rarity(byte[] sample, Charset charset) {
        Pattern everyday = EVERYDAY.get(charset.name());
        return everyday == null
                ? 0
                : new String(sample, charset)
                        .codePoints()
                        .filter(c -> c >= 128)
                        .map(c -> everyday.matcher(
                                                new String(Character.toString(c).getBytes(charset), ISO_8859_1))
                                        .matches()
                                ? 0
                                : 150)
                        .average()
                        .orElse(0);
    }
}
