package dev.partwise.links.page;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Merges a list that was edited in a form with what has been saved since the form was shown. */
final class ListMerge {
    private ListMerge() {}

    /** Applies to the present list only what the form has added, changed or removed. */
    static <T> List<T> of(List<T> shown, List<T> edited, List<T> present, Function<T, String> key) {
        if (present.equals(shown)) {
            return edited;
        }
        Map<String, T> merged = new LinkedHashMap<>();
        present.forEach(item -> merged.put(key.apply(item), item));
        Set<String> kept = edited.stream().map(key).collect(Collectors.toSet());
        shown.stream().map(key).filter(name -> !kept.contains(name)).forEach(merged::remove);
        edited.stream().filter(item -> !shown.contains(item)).forEach(item -> merged.put(key.apply(item), item));
        return List.copyOf(merged.values());
    }
}
