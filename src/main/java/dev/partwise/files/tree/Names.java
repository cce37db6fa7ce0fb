package dev.partwise.files.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.ibm.icu.text.Collator;
import com.ibm.icu.util.ULocale;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.CaseFolding;
import dev.partwise.platform.text.FilePaths;
import java.text.Normalizer;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.lang3.StringUtils;

/** Turns a path into the names of tree entries. Every stored path fits, although lengths and depth are limited. */
public final class Names {
    static final int DEEPEST = 100;
    /** Lower for received files, since each level costs a row but only two bytes of a path. */
    static final int DEEPEST_RECEIVED = 20;

    /** In bytes. The name and its sort key have to fit one entry of a PostgreSQL index. */
    private static final int LONGEST = 1000;

    private static final int ROOM_FOR_MARKS = 30;

    private static final Pattern NUMBERED = Pattern.compile("^(.+) \\((\\d{1,9})\\)(|\\.[^.]*)$");

    private static final int LONGEST_KEY = 400;
    private static final Collator COLLATOR =
            Collator.getInstance(new ULocale("und-u-kn-true-ks-level2")).freeze();

    /** The accents of Latin, Greek and Cyrillic letters. The marks of other scripts make different letters. */
    private static final Pattern ACCENT = Pattern.compile("[\\u0300-\\u036f]");

    /** Letters that Unicode does not take apart. */
    private static final Map<String, String> PLAIN =
            Map.of("ø", "o", "ł", "l", "đ", "d", "ð", "d", "ħ", "h", "æ", "ae", "œ", "oe");

    private Names() {}

    /** Splits a path. Levels past the deepest become part of the last name. */
    public static List<String> of(String path, boolean received) {
        return path.isEmpty()
                ? List.of()
                : Stream.of(path.split("/", received ? DEEPEST_RECEIVED : DEEPEST))
                        .map(Names::fit)
                        .toList();
    }

    /** A shortened name gets a hash, so that it differs from others with the same start. */
    static String fit(String segment) {
        String name = segment.replace('/', '∕');
        return fits(name)
                ? name
                : marked(name, "~" + DigestUtils.sha256Hex(name).substring(0, 16), true);
    }

    private static boolean fits(String name) {
        return name.length() <= LONGEST / 3 || name.getBytes(UTF_8).length <= LONGEST;
    }

    public static String numbered(String name, long number, boolean isFile) {
        return marked(name, " (" + number + ")", isFile);
    }

    private static String marked(String name, String mark, boolean hasExtension) {
        String stem = fits(name + mark) ? name : FilePaths.shorten(name, LONGEST - ROOM_FOR_MARKS);
        int dot = hasExtension ? FilePaths.extensionAt(stem) : stem.length();
        return stem.substring(0, dot) + mark + stem.substring(dot);
    }

    /** The name without a number such as that of "a (2).txt". */
    public static String withoutNumber(String name) {
        return NUMBERED.matcher(name).replaceFirst("$1$3");
    }

    /**
     * Text whose bytes sort as people sort the names: in Unicode's default order, ignoring case, and with digits as
     * numbers. "a (2).txt" comes right after "a.txt". The keys are stored, and can change with ICU's version.
     */
    public static String sortKey(String name) {
        Matcher numbered = NUMBERED.matcher(name);
        boolean hasNumber = name.indexOf('(') > 0 && numbered.matches();
        byte[] key = COLLATOR.getCollationKey(hasNumber ? numbered.group(1) + numbered.group(3) : name)
                .toByteArray();
        return HexFormat.of().formatHex(key, 0, Math.min(key.length, LONGEST_KEY))
                + (hasNumber ? numbered.group(2).length() + numbered.group(2) : "");
    }

    /** The text without case and accents. The keys of names are stored, so a change here needs a migration. */
    public static String searchKey(String text) {
        return withoutAccents(CaseFolding.fold(text));
    }

    /** For case-folded text. It goes letter by letter, so the result for a part of a text is a part of the whole's. */
    public static String withoutAccents(String folded) {
        if (StringUtils.isAsciiPrintable(folded)) {
            return folded;
        }
        StringBuilder plain = new StringBuilder();
        folded.codePoints().mapToObj(Character::toString).forEach(letter -> {
            Matcher accents = ACCENT.matcher(Normalizer.normalize(letter, Normalizer.Form.NFD));
            String base = accents.find() ? accents.replaceAll("") : letter;
            plain.append(PLAIN.getOrDefault(base, base));
        });
        return plain.toString();
    }

    /** Refuses a path that the tree could not show as it is. */
    public static void check(String path) {
        check(path, 0, 0);
    }

    /** The same for a folder, whose content adds up to that many characters and levels. */
    static void check(String path, int characters, int levels) {
        String[] names = path.split("/", -1);
        if (path.length() + characters > FilePaths.MAX_LENGTH
                || names.length + levels > DEEPEST
                || !Stream.of(names).allMatch(Names::fits)) {
            throw ErrorCode.INVALID_REQUEST.problem("The path " + Problem.quote(path) + " is too long"
                    + (levels > 0 ? " for what is in the folder" : "") + ". A path can have " + FilePaths.MAX_LENGTH
                    + " characters and " + DEEPEST + " levels, and a name " + LONGEST + " bytes.");
        }
    }
}
