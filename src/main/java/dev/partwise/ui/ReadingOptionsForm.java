package dev.partwise.ui;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.text.Percent;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The user's options for parsing a file: as parameters, in links, and as the fields of a form. */
final class ReadingOptionsForm {
    private static final Map<String, String> LABELS = pairs(
            "sheet=Sheet",
            "encoding=Encoding",
            "syntax=Syntax",
            "delimiter=Delimiter",
            "header=Header",
            "quote=Quote",
            "escape=Escape",
            "title_rows=Title rows",
            "row_names=Row names");

    private static final Map<String, Map<String, String>> OPTIONS = Map.of(
            "delimiter", pairs("comma=Comma", "semicolon=Semicolon", "tab=Tab", "pipe=Pipe", "space=Blanks", ":=Colon"),
            "header", pairs("true=First row", "false=None"),
            "syntax", pairs("java=Java properties", "env=.env file", "plain=Plain, as typed"),
            "encoding",
                    encodings(
                            "Unicode: UTF-8 UTF-16LE UTF-16BE",
                            "Western: windows-1252 ISO-8859-15 IBM850 IBM437 x-MacRoman",
                            "Central European: windows-1250 ISO-8859-2 IBM852",
                            "Baltic: windows-1257 ISO-8859-13",
                            "Cyrillic: windows-1251 KOI8-R KOI8-U ISO-8859-5 IBM866",
                            "Greek: windows-1253 ISO-8859-7",
                            "Turkish: windows-1254",
                            "Hebrew: windows-1255",
                            "Arabic: windows-1256 ISO-8859-6",
                            "Thai: x-windows-874",
                            "Vietnamese: windows-1258",
                            "Japanese: Shift_JIS EUC-JP ISO-2022-JP",
                            "Chinese: GB18030 Big5",
                            "Korean: EUC-KR"));

    private static final Pattern ADVICE =
            Pattern.compile("\\?([a-z_]+)=((?:[\\w~/,.-]|%\\p{XDigit}{2})*?)(?=[.,]?(?: |$))");

    private final Map<String, String> chosen = new LinkedHashMap<>();

    /** {@code options} maps values to labels. Without any, the field takes free text. */
    public record Field(String name, String label, String value, Map<String, String> options) {}

    /** A piece of a warning's text. With a query, it is a link that applies the warning's advice. */
    public record Words(String text, @Nullable String query) {}

    ReadingOptionsForm(Map<String, String> parameters) {
        for (String name : LABELS.keySet()) {
            String value = parameters.getOrDefault(name, "");
            if (!value.isEmpty()) {
                chosen.put(name, value);
            }
        }
    }

    boolean isEmpty() {
        return chosen.isEmpty();
    }

    /** Returns a copy, to which the caller may add parameters. */
    Map<String, String> parameters() {
        return new HashMap<>(chosen);
    }

    /** The query of a link that keeps all choices. */
    String query(TextForm form) {
        StringBuilder query = new StringBuilder("?as=" + form.key());
        chosen.forEach(
                (name, value) -> query.append('&').append(name).append('=').append(URLEncoder.encode(value, UTF_8)));
        return query.toString();
    }

    /** Splits a warning so that each suggested ?name=value becomes a link. */
    List<Words> linked(String warning, TextForm form) {
        List<Words> words = new ArrayList<>();
        int from = 0;
        for (Matcher advice = ADVICE.matcher(warning); advice.find(); ) {
            if (LABELS.containsKey(advice.group(1)) && !advice.group(2).isEmpty()) {
                Map<String, String> followed = parameters();
                followed.put(advice.group(1), Percent.decode(advice.group(2)));
                words.add(new Words(inWords(warning.substring(from, advice.start())), null));
                words.add(new Words(inWords(advice.group()), new ReadingOptionsForm(followed).query(form)));
                from = advice.end();
            }
        }
        words.add(new Words(inWords(warning.substring(from)), null));
        return words;
    }

    /** Puts this form's labels in place of each ?name=value, which is how the API gives advice. */
    static String inWords(String text) {
        return ADVICE.matcher(text).replaceAll(advice -> {
            String label = LABELS.get(advice.group(1));
            String value = Percent.decode(advice.group(2));
            String option = OPTIONS.getOrDefault(advice.group(1), Map.of()).getOrDefault(value, value);
            return Matcher.quoteReplacement(
                    label == null
                            ? advice.group()
                            : value.isEmpty()
                                    ? "“" + label + "” under Reading options"
                                    : "“" + label + ": " + option + "”");
        });
    }

    /** The fields that suit the form, plus one for any other option that is set, so that it can be corrected. */
    List<Field> fields(TextForm form, boolean workbook, List<String> sheets) {
        List<String> offered = switch (form) {
            case ROWS ->
                workbook
                        ? List.of("sheet", "header", "title_rows")
                        : List.of("encoding", "delimiter", "header", "title_rows");
            case PROPERTIES -> List.of("encoding", "syntax");
            case LINES, MARKDOWN -> List.of("encoding");
        };
        List<Field> fields = new ArrayList<>();
        LABELS.forEach((name, label) -> {
            String value = chosen.getOrDefault(name, "");
            if (offered.contains(name) || !value.isEmpty()) {
                Map<String, String> options = new LinkedHashMap<>(OPTIONS.getOrDefault(name, Map.of()));
                if (name.equals("sheet")) {
                    sheets.forEach(sheet -> options.put(sheet, sheet));
                }
                if (!options.isEmpty() && !value.isEmpty()) {
                    options.putIfAbsent(value, value);
                }
                fields.add(new Field(name, label, value, options));
            }
        });
        return fields;
    }

    private static Map<String, String> pairs(String... pairs) {
        Map<String, String> map = new LinkedHashMap<>();
        for (String pair : pairs) {
            String[] sides = pair.split("=", 2);
            map.put(sides[0], sides[1]);
        }
        return map;
    }

    private static Map<String, String> encodings(String... families) {
        Map<String, String> map = new LinkedHashMap<>();
        for (String family : families) {
            String[] sides = family.split(": ", 2);
            Stream.of(sides[1].split(" ")).forEach(name -> map.put(name, sides[0] + " (" + name + ")"));
        }
        return map;
    }
}
