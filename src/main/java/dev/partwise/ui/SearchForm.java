package dev.partwise.ui;

import dev.partwise.files.search.FileFilter;
import dev.partwise.platform.text.Amount;
import dev.partwise.platform.text.Times;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.springframework.util.MultiValueMap;

/** Reads the search form of /browse. */
final class SearchForm {
    private static final List<String> FILTERS =
            List.of("q", "glob", "type", "min_size", "max_size", "after", "before", "zone");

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

    static FileFilter filter(Map<String, String> asked) {
        return FileFilter.of(MultiValueMap.fromSingleValue(Times.inZone(withGlob(asked))));
    }

    /** The one search box takes a glob too. Without a slash, that matches a name in any folder. */
    private static Map<String, String> withGlob(Map<String, String> asked) {
        Map<String, String> filter = new HashMap<>(asked);
        String typed = asked.getOrDefault("q", "").strip();
        filter.put("q", typed.contains("*") ? "" : typed);
        if (typed.contains("*")) {
            filter.put("glob", typed.contains("/") ? typed : "**/" + typed);
        }
        return filter;
    }
}
