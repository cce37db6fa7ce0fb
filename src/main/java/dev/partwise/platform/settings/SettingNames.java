package dev.partwise.platform.settings;

import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.springframework.core.ResolvableType;

/** The names of all settings, found by reflection on {@link Settings}. */
public final class SettingNames {
    private SettingNames() {}

    /** Names such as {@code partwise.limits.file-size}; the members of a list's items follow {@code []}. */
    public static List<String> all() {
        List<String> names = new ArrayList<>();
        collect("partwise", Settings.class, names);
        return names;
    }

    private static void collect(String prefix, Class<?> type, List<String> names) {
        for (RecordComponent component : type.getRecordComponents()) {
            String name = prefix + "."
                    + component.getName().replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT);
            Class<?> item = ResolvableType.forType(component.getGenericType())
                    .asCollection()
                    .getGeneric()
                    .toClass();
            if (component.getType().isRecord()) {
                collect(name, component.getType(), names);
            } else if (item.isRecord()) {
                collect(name + "[]", item, names);
            } else {
                names.add(name);
            }
        }
    }

    /** The setting whose name is most like this one. */
    static String nearest(String name) {
        return Collections.min(all(), Comparator.comparingInt(setting -> distance(name, setting)));
    }

    /** The edit distance between two names, counting their letters only. */
    static int distance(String one, String other) {
        String a = letters(one);
        String b = letters(other);
        int[] row = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 1; i <= a.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= b.length(); j++) {
                int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[b.length()];
    }

    static String letters(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^a-z]", "");
    }
}
