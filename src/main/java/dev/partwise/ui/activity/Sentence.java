package dev.partwise.ui.activity;

import dev.partwise.files.activity.Activity;
import dev.partwise.platform.settings.Sizes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * One record of activity in words, as the fragment {@code sentences :: list} shows it.
 *
 * @param note what follows the time, such as the token or the address that was used
 */
public record Sentence(Instant at, List<Part> parts, String note) {
    /**
     * Our own words, or a name that a user chose.
     *
     * @param fileId of the file that it names
     */
    public record Part(
            String text, boolean isName, @Nullable String fileId) {}

    static List<Part> name(String text) {
        return List.of(new Part(text, true, null));
    }

    /** Puts the values in the places of the {} in the pattern. Only the pattern is parsed, never a name. */
    @SafeVarargs
    static List<Part> words(String pattern, List<Part>... values) {
        List<Part> parts = new ArrayList<>();
        String[] between = pattern.split("\\{}", -1);
        for (int i = 0; i < between.length; i++) {
            parts.add(new Part(between[i], false, null));
            if (i < between.length - 1) {
                parts.addAll(values[i]);
            }
        }
        return parts;
    }

    /** A detail of a record. It is missing or null if the record lacks it. */
    static JsonNode detail(Activity record, String name) {
        return record.details() == null
                ? MissingNode.getInstance()
                : record.details().path(name);
    }

    static List<Part> named(Activity record, String detail) {
        return name(detail(record, detail).asString(""));
    }

    static List<Part> limit(Activity record) {
        JsonNode quota = detail(record, "quota");
        return words(quota.isNumber() ? Sizes.format(quota.asLong()) : "none");
    }

    static String tokenNote(Activity record) {
        return record.actor().token() == null
                ? ""
                : "With the token “" + record.actor().token() + "”";
    }
}
