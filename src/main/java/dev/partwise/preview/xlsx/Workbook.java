package dev.partwise.preview.xlsx;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Memory;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/**
 * An .xlsx file. Formulas give their stored value and are never evaluated. Its memory is reserved from the current
 * {@link Memory}, and stays reserved until the caller's scope ends.
 */
public final class Workbook implements Closeable {
    private static final int MOST_NAMES_SHOWN = 30;
    private static final int PER_ITEM = 300;
    private static final int BUFFERS = 512 * 1024;
    private static final String USUAL_PART = "xl/workbook.xml";
    private static final String ADVICE = " Save it as .xlsx or CSV.";

    private record Tab(String name, boolean visible, String link) {}

    private record Link(String type, String part) {}

    private final Archive archive;
    private final WorkbookBudget workbookBudget;
    private final List<Tab> tabs = new ArrayList<>();
    private final Map<String, Link> links;
    private final Values values;

    private Workbook(Archive archive, WorkbookBudget workbookBudget) {
        this.archive = archive;
        this.workbookBudget = workbookBudget;
        String main = requireNonNullElse(find(linksOf(""), "officeDocument"), USUAL_PART);
        if (!archive.has(main) || main.endsWith(".bin")) {
            throw noWorkbook();
        }
        values = new Values(readTabs(main));
        links = linksOf(main);
        read("styles", values::readStyles);
        read("sharedStrings", values::readStrings);
    }

    /**
     * Reads the list of sheets, the styles and the shared strings.
     *
     * @param mostUnpacked bounds the bytes of all parts that are read, each counted once, and also a sheet's text
     * @param progress gets the number of bytes unpacked since its last call. Its exceptions propagate
     */
    public static Workbook open(Path file, long mostUnpacked, LongConsumer progress) throws IOException {
        Memory.current().reserve(BUFFERS);
        WorkbookBudget workbookBudget = new WorkbookBudget(mostUnpacked, progress);
        Archive archive = new Archive(file, workbookBudget);
        try {
            return new Workbook(archive, workbookBudget);
        } catch (RuntimeException e) {
            archive.close();
            throw e;
        }
    }

    /** In the workbook's order, hidden ones too. */
    public List<String> sheetNames() {
        return tabs.stream().map(Tab::name).toList();
    }

    /**
     * Opens a sheet for reading.
     *
     * @param wanted a name, or else a number from 1. Empty for the first visible sheet that has cells
     */
    public Sheet sheet(String wanted) {
        return start(wanted.isEmpty() ? firstFilled() : named(wanted));
    }

    private Tab firstFilled() {
        List<Tab> visible = tabs.stream().filter(Tab::visible).toList();
        for (Tab tab : visible) {
            try (Sheet sheet = start(tab)) {
                if (sheet.next() != null) {
                    return tab;
                }
            }
        }
        return (visible.isEmpty() ? tabs : visible).get(0);
    }

    private Tab named(String wanted) {
        int number = Values.index(wanted);
        return tabs.stream()
                .filter(tab -> tab.name().equals(wanted))
                .findFirst()
                .or(() -> tabs.stream()
                        .filter(tab -> tab.name().equalsIgnoreCase(wanted))
                        .findFirst())
                .or(() -> number >= 1 && number <= tabs.size() ? Optional.of(tabs.get(number - 1)) : Optional.empty())
                .orElseThrow(() -> ErrorCode.INVALID_REQUEST.problem(
                        "The workbook has no sheet " + Problem.quote(wanted) + ". It has "
                                + tabs.stream()
                                        .limit(MOST_NAMES_SHOWN)
                                        .map(tab -> Problem.quote(tab.name()))
                                        .collect(joining(", "))
                                + (tabs.size() > MOST_NAMES_SHOWN
                                        ? " and " + (tabs.size() - MOST_NAMES_SHOWN) + " more."
                                        : ".")));
    }

    private Sheet start(Tab tab) {
        Link link = links.get(tab.link());
        if (link == null) {
            throw Archive.damaged("its sheet " + Problem.quote(tab.name()) + " is missing");
        }
        return new Sheet(tab.name(), archive.xml(link.part()), values, workbookBudget);
    }

    /** Returns whether dates count from 1904. */
    private boolean readTabs(String main) {
        boolean from1904 = false;
        try (Xml xml = archive.xml(main)) {
            if (!xml.nextElement() || !xml.is("workbook")) {
                throw noWorkbook();
            }
            while (xml.nextElement()) {
                if (xml.is("workbookPr")) {
                    from1904 |= Values.isTrue(xml.attribute("date1904"));
                } else if (xml.is("sheet")) {
                    String state = xml.attribute("state");
                    Tab tab = new Tab(
                            Xml.unescape(xml.attribute("name")),
                            state.isEmpty() || state.equals("visible"),
                            xml.attribute("id"));
                    Memory.current()
                            .reserve(PER_ITEM
                                    + 2L * (tab.name().length() + tab.link().length()));
                    tabs.add(tab);
                }
            }
        }
        if (tabs.isEmpty()) {
            throw Archive.damaged("it has no sheets");
        }
        return from1904;
    }

    /** The parts that a part refers to, by their ids. The empty name stands for the file as a whole. */
    private Map<String, Link> linksOf(String part) {
        String folder = part.substring(0, part.lastIndexOf('/') + 1);
        String list = folder + "_rels/" + part.substring(folder.length()) + ".rels";
        Map<String, Link> found = new LinkedHashMap<>();
        if (archive.has(list)) {
            try (Xml xml = archive.xml(list)) {
                while (xml.nextElement()) {
                    String id = xml.attribute("Id");
                    String type = xml.attribute("Type");
                    String target = xml.attribute("Target");
                    String path = target.startsWith("/") ? target.substring(1) : folder + target;
                    Memory.current().reserve(PER_ITEM + 2L * (id.length() + type.length() + path.length()));
                    found.put(id, new Link(type, StringUtils.cleanPath(path)));
                }
            }
        }
        return found;
    }

    private static @Nullable String find(Map<String, Link> links, String type) {
        return links.values().stream()
                .filter(link -> link.type().endsWith("/" + type))
                .map(Link::part)
                .findFirst()
                .orElse(null);
    }

    /** Some programs refer to a strings part that they never write. Without styles, dates would be read as numbers. */
    private void read(String type, Consumer<Xml> reader) {
        String part = find(links, type);
        if (part != null && (archive.has(part) || type.equals("styles"))) {
            try (Xml xml = archive.xml(part)) {
                reader.accept(xml);
            }
        }
    }

    private Problem noWorkbook() {
        if (archive.has("xl/_rels/workbook.xml.rels")) {
            return Archive.damaged("its list of sheets is missing");
        }
        String what;
        if (archive.has("xl/workbook.bin")) {
            what = "a binary Excel workbook (.xlsb)." + ADVICE;
        } else if (archive.has("word/document.xml")) {
            what = "a Word document, not a workbook.";
        } else if (archive.has("ppt/presentation.xml")) {
            what = "a PowerPoint presentation, not a workbook.";
        } else if (archive.has("Index/Document.iwa")) {
            what = "an Apple Numbers, Pages or Keynote document." + ADVICE;
        } else if (archive.has("mimetype") && archive.has("content.xml")) {
            what = isOpenSpreadsheet()
                    ? "an OpenDocument spreadsheet (.ods)." + ADVICE
                    : "an OpenDocument file, not a workbook.";
        } else {
            what = "a ZIP archive, not a workbook. Unpack it, and upload the files in it.";
        }
        return ErrorCode.UNREADABLE.problem("The file is " + what);
    }

    private boolean isOpenSpreadsheet() {
        try (InputStream type = archive.open("mimetype")) {
            return new String(type.readNBytes(100), UTF_8).contains("spreadsheet");
        } catch (IOException e) {
            return false;
        }
    }

    @Override
    public void close() throws IOException {
        archive.close();
    }
}
