package dev.partwise.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Builds small workbooks: {@code new Xlsx().sheet("A", List.of("day", "n"), List.of(LocalDate.of(…), 2)).bytes()}. */
public final class Xlsx {
    private static final String MAIN = " xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
    private static final String LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private final Map<String, String> parts = new LinkedHashMap<>();
    private final StringBuilder tabs = new StringBuilder();
    private final StringBuilder links = new StringBuilder();
    private final StringBuilder formats = new StringBuilder();
    private final List<Integer> styles = new ArrayList<>(List.of(0, 14));
    private final List<String> strings = new ArrayList<>();
    private boolean from1904;
    private int sheets;

    /** Cells are strings, numbers, booleans and LocalDates. An empty string is a gap. */
    public Xlsx sheet(String name, List<?>... rows) {
        StringBuilder xml = new StringBuilder();
        for (List<?> row : rows) {
            xml.append("<row>");
            row.forEach(value -> xml.append(cell(value)));
            xml.append("</row>");
        }
        return rawSheet(name, "visible", xml.toString());
    }

    private String cell(Object value) {
        if (value instanceof String text) {
            return text.isEmpty() ? "<c/>" : "<c t='s'><v>" + share("<t>" + escape(text) + "</t>") + "</v></c>";
        }
        if (value instanceof LocalDate date) {
            return "<c s='1'><v>" + (date.toEpochDay() + (from1904 ? 24107 : 25569)) + "</v></c>";
        }
        return value instanceof Boolean yes
                ? "<c t='b'><v>" + (yes ? 1 : 0) + "</v></c>"
                : "<c><v>" + value + "</v></c>";
    }

    /** A sheet from the XML of its rows. Its state is visible or hidden. */
    public Xlsx rawSheet(String name, String state, String rows) {
        String id = "sheet" + ++sheets;
        tabs.append("<sheet name='%s' sheetId='%d' state='%s' r:id='%s'/>".formatted(escape(name), sheets, state, id));
        links.append(link(id, "worksheet", "worksheets/" + id + ".xml"));
        return part(
                "xl/worksheets/" + id + ".xml",
                "<worksheet" + MAIN + "><sheetData>" + rows + "</sheetData></worksheet>");
    }

    /** Adds a shared string from its XML, and gives its index. */
    public int share(String xml) {
        strings.add("<si>" + xml + "</si>");
        return strings.size() - 1;
    }

    /** Adds a style, and gives its index. The format is a code, or for a built-in one such as "id 14". */
    public int style(String format) {
        boolean builtIn = format.startsWith("id ");
        int id = builtIn ? Integer.parseInt(format.substring(3)) : 164 + styles.size();
        if (!builtIn) {
            formats.append("<numFmt numFmtId='%d' formatCode='%s'/>".formatted(id, escape(format)));
        }
        styles.add(id);
        return styles.size() - 1;
    }

    public Xlsx from1904() {
        from1904 = true;
        return this;
    }

    /** Adds or replaces a part. */
    public Xlsx part(String name, String content) {
        parts.put(name, content);
        return this;
    }

    public byte[] bytes() {
        Map<String, String> all = new LinkedHashMap<>();
        all.put("[Content_Types].xml", "<Types xmlns='http://schemas.openxmlformats.org/package/2006/content-types'/>");
        all.put("_rels/.rels", linkList(link("main", "officeDocument", "xl/workbook.xml")));
        all.put(
                "xl/workbook.xml",
                "<workbook%s xmlns:r='%s'><workbookPr date1904='%s'/><sheets>%s</sheets></workbook>"
                        .formatted(MAIN, LINKS, from1904, tabs));
        all.put(
                "xl/_rels/workbook.xml.rels",
                linkList(links
                        + link("a", "styles", "styles.xml")
                        + link("b", "sharedStrings", "/xl/sharedStrings.xml")));
        all.put(
                "xl/styles.xml",
                "<styleSheet%s><numFmts>%s</numFmts><cellXfs>%s</cellXfs></styleSheet>"
                        .formatted(
                                MAIN,
                                formats,
                                styles.stream()
                                        .map(id -> "<xf numFmtId='" + id + "'/>")
                                        .collect(joining())));
        all.put("xl/sharedStrings.xml", "<sst" + MAIN + ">" + String.join("", strings) + "</sst>");
        all.putAll(parts);
        return zip(all);
    }

    /** Any zip, from its entries' names and texts. */
    public static byte[] zip(Map<String, String> entries) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, String> entry : entries.entrySet()) {
                zip.putNextEntry(new ZipEntry(entry.getKey()));
                zip.write(entry.getValue().getBytes(UTF_8));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    private static String link(String id, String type, String target) {
        return "<Relationship Id='%s' Type='%s/%s' Target='%s'/>".formatted(id, LINKS, type, target);
    }

    private static String linkList(String links) {
        return "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>" + links
                + "</Relationships>";
    }

    private static String escape(String text) {
        return text.replace("&", "&amp;").replace("<", "&lt;").replace("'", "&apos;");
    }
}
