package dev.partwise.files.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.CaseFolding;
import dev.partwise.platform.text.FilePaths;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;

/** Turns a path into the names of tree entries. Every stored path fits, although lengths and depth are limited. */
public final class Names {
    static final int DEEPEST = 100;
    /** Lower for received files, since each level costs a row but only two bytes of a path. */
    static final int DEEPEST_RECEIVED = 20;

    /** In bytes. The name and its folded form have to fit one entry of a PostgreSQL index. */
    private static final int LONGEST = 1000;

    private static final int ROOM_FOR_MARKS = 30;

    private static final Pattern NUMBERED = Pattern.compile("(.+) \\((\\d{1,9})\\)(|\\.[^.]*)");

    private Names() {}

    /** Splits a path. Levels past the deepest become part of the last name. */
    static List<String> of(String path, int deepest) {
        return path.isEmpty()
                ? List.of()
                : Stream.of(path.split("/", deepest)).map(Names::fit).toList();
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

    static String numbered(String name, long number, boolean isFile) {
        return marked(name, " (" + number + ")", isFile);
    }

    private static String marked(String name, String mark, boolean hasExtension) {
        String stem = fits(name + mark) ? name : FilePaths.shorten(name, LONGEST - ROOM_FOR_MARKS);
        int dot = hasExtension ? FilePaths.extensionAt(stem) : stem.length();
        return stem.substring(0, dot) + mark + stem.substring(dot);
    }

    /** The sort key of a name. "a (10).txt" comes after "a.txt" and "a (2).txt". Folding can make a name longer. */
    static String folded(String name) {
        Matcher numbered = NUMBERED.matcher(name);
        String folded = name.indexOf('(') > 0 && numbered.matches()
                ? CaseFolding.fold(numbered.group(1) + numbered.group(3)) + "\u0001"
                        + numbered.group(2).length() + numbered.group(2)
                : CaseFolding.fold(name);
        return fits(folded) ? folded : FilePaths.shorten(folded, LONGEST);
    }

    /** Refuses a path that the tree could not show as it is. */
    public static void check(String path) {
        String[] names = path.split("/", -1);
        if (path.length() > FilePaths.MAX_LENGTH
                || names.length > DEEPEST
                || !Stream.of(names).allMatch(Names::fits)) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "The path " + Problem.quote(path) + " is too long. A path can have " + FilePaths.MAX_LENGTH
                            + " characters and " + DEEPEST + " levels, and a name " + LONGEST + " bytes.");
        }
    }

    /** The last segment of a file's path after its folder has moved. It omits a number that the tree added. */
    public static String kept(Entry entry, StoredFile file) {
        return fit(file.filename()).equals(entry.wanted()) ? file.filename() : entry.name();
    }
}
