package dev.partwise.settings;

import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.springframework.core.ResolvableType;

/** The names of all settings, read off {@link Settings}. */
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
}
