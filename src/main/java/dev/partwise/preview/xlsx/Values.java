package dev.partwise.preview.xlsx;

import dev.partwise.platform.io.Memory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;

/** Turns what a cell stores into its value, by the strings and styles that all sheets share. */
final class Values {
    private static final int PER_STRING = 56;
    private static final int PER_FORMAT = 700;
    private static final int PER_STYLE = 12;

    private final List<String> strings = new ArrayList<>();
    private final List<Format> styles = new ArrayList<>();
    private final boolean from1904;

    Values(boolean from1904) {
        this.from1904 = from1904;
    }

    void readStrings(Xml xml) {
        while (xml.nextElement()) {
            if (xml.is("si")) {
                String text = xml.richText();
                Memory.current().reserve(PER_STRING + 2L * text.length());
                strings.add(text);
            }
        }
    }

    void readStyles(Xml xml) {
        Map<Integer, Format> formats = new HashMap<>();
        while (xml.nextElement()) {
            if (xml.is("numFmts")) {
                for (int list = xml.depth(); xml.nextWithin(list); ) {
                    String code = xml.attribute("formatCode");
                    Format format = Format.of(code);
                    Memory.current()
                            .reserve(PER_FORMAT + (format.mask() == null ? 0L : (long) PER_STRING * code.length()));
                    formats.put(index(xml.attribute("numFmtId")), format);
                }
            } else if (xml.is("cellXfs")) {
                for (int list = xml.depth(); xml.nextWithin(list); ) {
                    if (xml.is("xf")) {
                        Memory.current().reserve(PER_STYLE);
                        int id = index(xml.attribute("numFmtId"));
                        styles.add(
                                id > Format.LAST_BUILT_IN
                                        ? formats.getOrDefault(id, Format.GENERAL)
                                        : formats.computeIfAbsent(id, Format::builtIn));
                    }
                }
            }
        }
    }

    /** Null if the cell refers to a shared string that does not exist. */
    @Nullable
    Cell cell(String type, String style, String stored) {
        if (type.equals("str") || type.equals("inlineStr")) {
            return Cell.text(Xml.unescape(stored));
        }
        String value = stored.strip();
        if (value.isEmpty()) {
            return Cell.EMPTY;
        }
        return switch (type) {
            case "s" -> {
                int index = index(value);
                yield index >= 0 && index < strings.size() ? Cell.text(strings.get(index)) : null;
            }
            case "b" -> Cell.text(isTrue(value) ? "TRUE" : "FALSE");
            case "e" -> Cell.text(value);
            case "d" -> Cell.text(format(style).iso(value));
            default -> format(style).number(value, from1904);
        };
    }

    private Format format(String style) {
        int index = style.isEmpty() ? 0 : index(style);
        return index >= 0 && index < styles.size() ? styles.get(index) : Format.GENERAL;
    }

    static boolean isTrue(String value) {
        return value.equals("1") || value.equalsIgnoreCase("true");
    }

    /** A whole number from 0, or else -1. */
    static int index(String text) {
        return text.isEmpty() ? -1 : Math.max(-1, NumberUtils.toInt(text, -1));
    }
}
