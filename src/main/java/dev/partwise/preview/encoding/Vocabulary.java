package dev.partwise.preview.encoding;

import com.ibm.icu.impl.ICUData;
import com.ibm.icu.util.ULocale;
import com.ibm.icu.util.UResourceBundle;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Some thousand words of a language, from ICU's names for countries, cities, languages, units and times. */
final class Vocabulary {
    private static final List<String> BUNDLES = List.of(
            ICUData.ICU_BASE_NAME,
            ICUData.ICU_REGION_BASE_NAME,
            ICUData.ICU_ZONE_BASE_NAME,
            ICUData.ICU_LANG_BASE_NAME,
            ICUData.ICU_UNIT_BASE_NAME);

    /** The other tables hold patterns and abbreviations. */
    private static final Set<String> TABLES =
            Set.of("fields", "characterLabel", "Countries", "zoneStrings", "Languages", "Keys", "Types", "units");

    private Vocabulary() {}

    /** In lower case. */
    static Set<String> of(ULocale locale) {
        Set<String> words = new HashSet<>();
        for (String name : BUNDLES) {
            UResourceBundle bundle = UResourceBundle.getBundleInstance(name, locale);
            for (String table : Collections.list(bundle.getKeys())) {
                if (TABLES.contains(table)) {
                    collect(bundle.get(table), words);
                }
            }
        }
        return words;
    }

    private static void collect(UResourceBundle resource, Set<String> words) {
        if (resource.getType() == UResourceBundle.STRING) {
            StringBuilder word = new StringBuilder();
            String text = resource.getString();
            for (int i = 0; i <= text.length(); i++) {
                if (i < text.length() && Language.isLetter(text.charAt(i))) {
                    word.append(Character.toLowerCase(text.charAt(i)));
                } else if (!word.isEmpty()) {
                    words.add(word.toString());
                    word.setLength(0);
                }
            }
        } else if (resource.getType() == UResourceBundle.TABLE) {
            for (int i = 0; i < resource.getSize(); i++) {
                collect(resource.get(i), words);
            }
        }
    }
}
