package dev.partwise.files.mediatype;

import dev.partwise.platform.error.Problem;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.tika.mime.MimeTypes;
import org.springframework.util.PatternMatchUtils;

/** Types such as image/png and families such as image/*. */
public final class TypePatterns {
    private final List<String> patterns;

    /** @throws IllegalArgumentException if a pattern is not a media type */
    public TypePatterns(List<String> patterns) {
        this.patterns = patterns.stream().map(TypePatterns::canonical).toList();
    }

    /** Detection gives one name for a type that has several, such as text/xml and application/xml. */
    private static String canonical(String pattern) {
        if (!pattern.strip().matches("[\\w.+*-]+/[\\w.+*-]+")) {
            throw new IllegalArgumentException(
                    Problem.quote(pattern) + " is not a media type. Write image/png or image/*");
        }
        return ContentTypes.canonical(pattern.strip().toLowerCase(Locale.ROOT));
    }

    public boolean isEmpty() {
        return patterns.isEmpty();
    }

    public boolean matches(String contentType) {
        return patterns.stream().anyMatch(pattern -> PatternMatchUtils.simpleMatch(pattern, contentType));
    }

    /**
     * The accept attribute of a file input. Browsers know image/*, audio/* and video/*, but have their own names for
     * other types, so those are listed by extension too.
     */
    public String accept() {
        TypePatterns others = new TypePatterns(patterns.stream()
                .filter(pattern -> !pattern.matches("(image|audio|video)/\\*"))
                .toList());
        MimeTypes known = MimeTypes.getDefaultMimeTypes();
        Stream<String> extensions = known.getMediaTypeRegistry().getTypes().stream()
                .map(String::valueOf)
                .filter(others::matches)
                .flatMap(type -> ContentTypes.extensions(type).stream());
        return patterns.contains("*/*")
                ? ""
                : Stream.concat(patterns.stream(), extensions).distinct().collect(Collectors.joining(","));
    }

    /** Such as "Images, PDF documents". */
    public String inWords() {
        return patterns.stream().map(TypeNames::plural).distinct().collect(Collectors.joining(", "));
    }

    @Override
    public String toString() {
        return String.join(", ", patterns);
    }
}
