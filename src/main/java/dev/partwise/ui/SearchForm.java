package dev.partwise.ui;

import dev.partwise.files.search.FileFilter;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.Amount;
import dev.partwise.platform.text.Times;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.springframework.util.MultiValueMap;

/** Reads the search form of /browse. */
final class SearchForm {
    private static final List<String> FILTERS =
            List.of("q", "glob", "type", "min_size", "max_size", "after", "before", "zone");

    private static final Map<String, String> ADVICE = Map.of(
            "min_size", "“Minimum size” takes a number such as 10 or 1.5, with up to three decimals.",
            "max_size", "“Maximum size” takes a number such as 10 or 1.5, with up to three decimals.",
            "after", "“From” takes a date such as 2026-01-31.",
            "before", "“Before” takes a date such as 2026-01-31.",
            "type", "Choose a type from the list.");

    private SearchForm() {}

    /** The fields that are filled in. If there are none, there is no search. */
    static Map<String, String> asked(Map<String, String> parameters) {
        Map<String, String> asked = new TreeMap<>(Amount.joined(parameters));
        asked.entrySet()
                .removeIf(entry ->
                        !FILTERS.contains(entry.getKey()) || entry.getValue().isEmpty());
        if (!asked.containsKey("after") && !asked.containsKey("before")) {
            asked.remove("zone");
        }
        return asked;
    }

    /** Refuses a wrong field in the form's own words, since those of the API name its parameters. */
    static FileFilter filter(Map<String, String> asked) {
        Map<String, String> fields = Times.inZone(asked);
        fields.forEach((name, value) -> {
            try {
                read(Map.of(name, value));
            } catch (Problem problem) {
                throw ErrorCode.INVALID_REQUEST.problem(ADVICE.getOrDefault(name, aboutText(problem.detail())));
            }
        });
        return read(fields);
    }

    private static String aboutText(String detail) {
        return detail.startsWith("The glob ")
                ? detail.replaceFirst("^The glob \"(\\*\\*/)?", "The pattern \"")
                : "That is too long to search for, or has a character that no name has.";
    }

    /** The one search box takes words or a glob. Without a slash, a glob matches a name in any folder. */
    private static FileFilter read(Map<String, String> fields) {
        Map<String, String> filter = new HashMap<>(fields);
        String typed = Objects.toString(filter.remove("q"), "").strip();
        boolean isGlob = typed.contains("*");
        if (isGlob) {
            filter.put("glob", typed.contains("/") ? typed : "**/" + typed);
        }
        return FileFilter.of(MultiValueMap.fromSingleValue(filter)).withWords(isGlob ? "" : typed);
    }
}
