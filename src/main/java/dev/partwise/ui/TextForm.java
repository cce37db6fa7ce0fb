package dev.partwise.ui;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.preview.properties.Syntax;
import dev.partwise.preview.source.Source;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The ways to show a text, as {@code ?as=} names them. */
enum TextForm {
    LINES("Show as text"),
    ROWS("Show as table"),
    PROPERTIES("Show as keys and values"),
    MARKDOWN("Show formatted");

    /** The text of the link that switches to this form. */
    final String label;

    TextForm(String label) {
        this.label = label;
    }

    String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The form that is asked for, or else the one that the file's name suggests. */
    static TextForm of(StoredFile file, @Nullable String asked) {
        return isWorkbook(file)
                ? ROWS
                : Stream.of(values())
                        .filter(form -> form.key().equals(asked))
                        .findFirst()
                        .orElseGet(() -> named(file));
    }

    static TextForm named(StoredFile file) {
        if (hasName(file, ".*\\.[ct]sv") || isWorkbook(file)) {
            return ROWS;
        }
        if (hasName(file, ".*\\.(md|markdown)")) {
            return MARKDOWN;
        }
        return syntax(file) == Syntax.PLAIN ? LINES : PROPERTIES;
    }

    static boolean isWorkbook(StoredFile file) {
        return hasName(file, ".*\\.xls[xm]");
    }

    /** The syntax of keys and values that the name suggests. */
    static Syntax syntax(StoredFile file) {
        return Syntax.ofName(Source.nameOf(file.filename()));
    }

    /** Gzip files are decompressed for reading, so a final .gz is ignored. */
    private static boolean hasName(StoredFile file, String pattern) {
        return Source.nameOf(file.filename()).matches(pattern);
    }
}
