package dev.partwise.preview.xlsx;

import static dev.partwise.support.Fuzz.unlessRefused;

import dev.partwise.preview.source.ReadingScheduler;
import dev.partwise.preview.source.ScanCache;
import dev.partwise.preview.source.Source;
import dev.partwise.preview.source.Span;
import dev.partwise.preview.table.SheetTable;
import dev.partwise.support.Fuzz;
import dev.partwise.support.Xlsx;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.json.JsonMapper;

/** Jazzer's targets for workbooks, which are refused or give rows. A zip's checksums would keep it from the XML within. */
public final class Fuzzing {
    private static final long MOST_UNPACKED = 1 << 20;

    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) {
        byte[] zip = Fuzz.parser().equals("xlsx-zip") ? input : workbook(Fuzz.lines(input, 5));
        unlessRefused(() -> read(zip));
    }

    /** From a number format, a shared string, rows, and optionally the name and the XML of any part. */
    private static byte[] workbook(String[] lines) {
        Xlsx xlsx = new Xlsx();
        xlsx.style(lines[0].replaceFirst("^id ", ""));
        xlsx.share(lines[1]);
        xlsx.rawSheet("A", "visible", lines[2]);
        return (lines[3].isEmpty() ? xlsx : xlsx.part(lines[3], lines[4])).bytes();
    }

    private static void read(byte[] zip) throws IOException {
        Source.Stored stored = new Source.Stored(
                "id", "a.xlsx", zip.length, offset -> new ByteArrayInputStream(zip, offset.intValue(), zip.length));
        try (ReadingScheduler.Turn turn = new ReadingScheduler().take(() -> false);
                Workbook workbook = Workbook.open(Fuzz.file(zip), MOST_UNPACKED, bytes -> {});
                JsonGenerator out = JsonMapper.shared().createGenerator(OutputStream.nullOutputStream())) {
            Source source = new Source(stored, MOST_UNPACKED, new ScanCache(), turn);
            SheetTable.write(source, workbook, new Span(0, 100), Map.of(), out.writeStartObject());
        }
    }
}
