package dev.partwise.platform.text;

import com.ibm.icu.text.Normalizer2;
import java.util.Locale;
import java.util.StringJoiner;
import org.apache.commons.lang3.StringUtils;

/** Folds text so that case and Unicode normalization no longer matter. The database stores folded paths. */
public final class CaseFolding {
    private CaseFolding() {}

    public static String fold(String text) {
        if (StringUtils.isAsciiPrintable(text)) {
            return text.toLowerCase(Locale.ROOT);
        }
        Normalizer2 normalizer = Normalizer2.getNFKCCasefoldInstance();
        StringJoiner folded = new StringJoiner("/");
        for (String segment : text.split("/", -1)) {
            // Turkish has four kinds of i, and a full-width slash must not become a folder.
            folded.add(normalizer
                    .normalize(segment)
                    .replace("i\u0307", "i")
                    .replace('ı', 'i')
                    .replace('/', '∕'));
        }
        return folded.toString();
    }
}
