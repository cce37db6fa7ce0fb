package dev.partwise.files.search;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.UploadFilter;
import dev.partwise.files.mediatype.ContentTypes;
import dev.partwise.files.tree.Names;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.CaseFolding;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.platform.text.Numbers;
import dev.partwise.platform.text.Times;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The conditions of a file search. Each is optional, and a file must meet all that are given. */
public final class FileFilter {
    private static final int LONGEST = 1000;

    private static final int MOST_NEEDLES = 6;

    /** Case-folded text that the path must contain. */
    private final List<String> literals = new ArrayList<>();

    /** Search keys that the path's search key must contain. */
    private final List<String> words = new ArrayList<>();

    /** The folder that the files must be below. */
    String folder = "";

    /** SQL conditions on files f and uploads u. Their named parameters are in {@link #values}. */
    final StringBuilder conditions = new StringBuilder();

    final Map<String, Object> values = new HashMap<>();
    final UploadFilter uploads;
    private @Nullable Glob glob;

    private FileFilter(UploadFilter uploads) {
        this.uploads = uploads;
    }

    /**
     * Reads q, glob, type, min_size, max_size, after and before, and ignores empty ones, since forms send those. Also
     * reads folder, request and field.NAME. These separate an application's users, so an empty one is never ignored.
     */
    public static FileFilter of(Map<String, List<String>> parameters) {
        FileFilter filter = new FileFilter(UploadFilter.of(parameters));
        parameters.forEach((name, values) -> {
            if (values.size() > 1 && !name.startsWith("field.") && !name.equals("field") && !name.startsWith("_")) {
                throw ErrorCode.INVALID_REQUEST.problem(
                        Problem.quote(name) + " is given more than once, but takes one value.");
            }
            if (name.equals("folder")) {
                filter.addFolder(checked(name, values.get(0)));
            } else if (!values.get(0).isEmpty()) {
                filter.add(name, values.get(0));
            }
        });
        return filter;
    }

    /** Also requires each word of the text somewhere in the path, in any order, and with or without accents. */
    public FileFilter withWords(String text) {
        Stream.of(Names.searchKey(checked("q", text)).split("\\s+", -1))
                .filter(word -> !word.isEmpty())
                .forEach(words::add);
        return this;
    }

    private void addFolder(String folder) {
        if (folder.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem("folder is empty. Give a folder's path, or / for all files.");
        }
        this.folder = FilePaths.exact(folder);
    }

    private void add(String name, String value) {
        switch (name) {
            case "q" -> literals.add(CaseFolding.fold(checked(name, value)));
            case "glob" -> {
                glob = new Glob(checked(name, value));
                literals.addAll(glob.literals());
            }
            case "type" ->
                addType(checked(name, value).strip().toLowerCase(Locale.ROOT).replace(' ', '+'));
            case "min_size" -> require("f.size >=", Numbers.bytes(name, value));
            case "max_size" -> require("f.size <=", Numbers.bytes(name, value));
            case "after" -> require("u.created_at >=", Times.millis(name, value));
            case "before" -> require("u.created_at <", Times.millis(name, value));
            default -> {}
        }
    }

    private void addType(String type) {
        if (type.contains("/") && !type.endsWith("/*")) {
            require("f.content_type =", ContentTypes.canonical(type));
        } else if (!type.startsWith("*")) {
            String family = type.replace("/*", "") + "/";
            require("substr(f.content_type, 1, " + family.length() + ") =", family);
        }
    }

    private void require(String comparison, Object value) {
        String name = "value" + values.size();
        conditions.append(" and ").append(comparison).append(" :").append(name);
        values.put(name, value);
    }

    /** Checks the conditions on the path, which no column holds. */
    boolean accepts(StoredFile file) {
        return (folder.isEmpty() || file.path().startsWith(folder + "/"))
                && literals.stream().allMatch(CaseFolding.fold(file.path())::contains)
                && hasWords(file.path())
                && (glob == null || glob.matches(file.path()));
    }

    boolean hasWords(String path) {
        return words.isEmpty() || words.stream().allMatch(Names.searchKey(path)::contains);
    }

    boolean hasOnlyWords() {
        return !needles().isEmpty()
                && literals.isEmpty()
                && glob == null
                && folder.isEmpty()
                && conditions.isEmpty()
                && uploads.isEmpty();
    }

    /** Search keys that each occur within one name of a matching path. The longest comes first. */
    List<String> needles() {
        return Stream.concat(literals.stream().map(Names::withoutAccents), words.stream())
                .flatMap(text -> Stream.of(text.split("/", -1)))
                .filter(piece -> !piece.isEmpty())
                .distinct()
                .sorted(Comparator.comparing(String::length).reversed())
                .limit(MOST_NEEDLES)
                .toList();
    }

    private static String checked(String name, String text) {
        if (text.length() > LONGEST || text.indexOf('\0') >= 0) {
            throw ErrorCode.INVALID_REQUEST.problem(name + " can have at most " + LONGEST + " characters, and no NUL.");
        }
        return text;
    }
}
