package dev.partwise.preview.encoding;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The legacy encodings that can be guessed, how common each is, and the languages written in it. */
final class CodePages {
    /** A number is the cost of meeting the code page at all, or the language in it. */
    record CodePage(Charset charset, int rarity, Map<String, Integer> languages) {}

    private static final String WESTERN = "en de fr es pt it nl:1 sv:1 da:1 no:1 fi:1 ca:2 is:2 et:3 ga:3 sq:3 fo:4";
    private static final String CENTRAL = "pl cs hu sk:1 ro:1 hr:1 sl:1 de:3";
    private static final String BALTIC = "lt lv et:1";
    private static final String CYRILLIC = "ru uk:1 bg:1 sr:2 mk:2 be:2";
    private static final String HEBREW = "he " + Languages.VISUAL_HEBREW + ":2";

    /** Where two read a file alike, the less rare one is named. */
    static final List<CodePage> ALL = Stream.of(
                    family(WESTERN, "windows-1252 ISO-8859-15:6 x-MacRoman:6 IBM850:6 IBM437:7"),
                    family("da no", "IBM865:9"),
                    family(CENTRAL, "windows-1250:3 ISO-8859-2:4 IBM852:6 x-MacCentralEurope:7"),
                    family("ro", "ISO-8859-16:7"),
                    family(BALTIC, "windows-1257:5 ISO-8859-13:7 ISO-8859-4:7 IBM775:9"),
                    family("tr", "windows-1254:4 IBM857:8"),
                    family("eo mt tr:1", "ISO-8859-3:7"),
                    family("vi", "windows-1258:5"),
                    family(CYRILLIC, "windows-1251:3 ISO-8859-5:6 IBM866:6 x-MacCyrillic:7 IBM855:8"),
                    family("ru bg:2", "KOI8-R:5"),
                    family("uk", "KOI8-U:6 x-MacUkraine:9"),
                    family("el", "windows-1253:4 ISO-8859-7:5 x-IBM737:8 x-MacGreek:9 IBM869:9"),
                    family(HEBREW, "windows-1255:5 ISO-8859-8:7 IBM862:8"),
                    family("ar fa:1 ur:3", "windows-1256:4 ISO-8859-6:7"),
                    family("th", "x-windows-874:5"),
                    family("ja", "windows-31j:3 EUC-JP:5 x-eucJP-Open:8"),
                    family("ko", "x-windows-949:3 x-Johab:8"),
                    family("zh zh_Hant:3", "GB18030:3"),
                    family("zh_Hant", "Big5:4 x-windows-950:6 Big5-HKSCS:7 x-EUC-TW:8"))
            .flatMap(List::stream)
            .toList();

    private CodePages() {}

    private static List<CodePage> family(String languages, String charsets) {
        List<CodePage> pages = new ArrayList<>();
        costs(charsets)
                .forEach((name, rarity) -> pages.add(new CodePage(Charset.forName(name), rarity, costs(languages))));
        return pages;
    }

    private static Map<String, Integer> costs(String list) {
        Map<String, Integer> costs = new LinkedHashMap<>();
        for (String entry : list.split(" ", -1)) {
            String[] parts = entry.split(":", 2);
            costs.put(parts[0], parts.length == 1 ? 0 : Integer.parseInt(parts[1]));
        }
        return costs;
    }
}
