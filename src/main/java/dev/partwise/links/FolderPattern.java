package dev.partwise.links;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.FilePaths;
import java.text.Normalizer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a request link puts files, such as users/{field.user}. */
public record FolderPattern(String pattern) {
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{(date|id|field\\.([^{}]++))}");
    private static final int MAX_PATTERN_LENGTH = 1000;

    /** In bytes, so that a value is a name that file systems take. */
    private static final int MAX_VALUE_BYTES = 200;

    private static final String TOP = "/";

    /** The parent of the folders of links that have no folder pattern. */
    public static final String RECEIVED = "Received";

    /** Returns the pattern, or throws a 400 if it is invalid. */
    static String checked(String pattern) {
        if (pattern.equals(TOP)) {
            return pattern;
        }
        String plain = PLACEHOLDER.matcher(pattern).replaceAll("x");
        if (plain.contains("{") || plain.contains("}")) {
            throw ErrorCode.INVALID_REQUEST.problem("folder is " + Problem.quote(pattern)
                    + ", but its placeholders can only be {field.NAME}, {date} and {id}.");
        }
        String path = plain.replaceAll("^/|/$", "") + "/x";
        if (pattern.length() > MAX_PATTERN_LENGTH
                || !FilePaths.clean(path).equals(Normalizer.normalize(path, Normalizer.Form.NFC))) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "folder must be / or a path such as users/avatars, of up to " + MAX_PATTERN_LENGTH
                            + " characters, with no drive, no control character and no part that is empty, . or ..");
        }
        return pattern;
    }

    /** Returns the names in the pattern's {field.NAME} placeholders. */
    public List<String> fields() {
        return PLACEHOLDER
                .matcher(pattern)
                .results()
                .map(found -> found.group(2))
                .filter(Objects::nonNull)
                .toList();
    }

    /** Fills in the placeholders and appends the file's path. */
    public String pathFor(String path, Map<String, List<String>> fields, String uploadId, Instant now) {
        String folder = PLACEHOLDER
                .matcher(pattern)
                .replaceAll(found -> Matcher.quoteReplacement(
                        switch (found.group(1)) {
                            case "date" ->
                                LocalDate.ofInstant(now, ZoneOffset.UTC).toString();
                            case "id" -> uploadId;
                            default ->
                                segment(fields.getOrDefault(found.group(2), List.of(""))
                                        .get(0));
                        }));
        // A path that starts like a drive would lose its folders.
        return FilePaths.clean(folder.replaceFirst("^(/?[A-Za-z]):(?=/|$)", "$1_") + "/" + path);
    }

    /** Turns any text into a valid name for one folder. */
    public static String segment(String value) {
        String text = value.strip();
        String name = FilePaths.shorten(
                FilePaths.clean(text.substring(0, Math.min(text.length(), FilePaths.MAX_LENGTH))
                        .replaceAll("[/\\\\\\p{Cc}]|\\.\\.", "_")),
                MAX_VALUE_BYTES);
        return name.isEmpty() ? "_" : name;
    }
}
