package dev.partwise.files.download;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/** Sends a table as a CSV file that a spreadsheet opens safely. */
public final class CsvDownload {
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss").withZone(ZoneOffset.UTC);

    /** A spreadsheet may treat a cell that starts like this as a formula, even with full-width signs. */
    private static final Pattern FORMULA = Pattern.compile("[\\p{Z}\\p{Cc}\\p{Cf}]*+[-=+@＝＋－＠]");

    private final CSVPrinter table;

    private CsvDownload(CSVPrinter table) {
        this.table = table;
    }

    /** The name is the file's, without the extension. */
    public static void send(
            String name, IOConsumer<CsvDownload> rows, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        Downloads.sandbox(response);
        response.setContentType("text/csv;charset=UTF-8");
        response.setHeader("Content-Disposition", Disposition.of("attachment", name + ".csv", request));
        if (request.getMethod().equals("HEAD")) {
            return;
        }
        Writer out = new BufferedWriter(new OutputStreamWriter(response.getOutputStream(), UTF_8));
        // Without a byte order mark, Excel reads the file in the computer's own code page.
        out.write('\uFEFF');
        CSVPrinter table = new CSVPrinter(out, CSVFormat.RFC4180);
        rows.accept(new CsvDownload(table));
        // Closed only on success, so that a failed export does not look complete.
        table.close(true);
    }

    /** A null cell is empty. */
    public void row(Stream<? extends @Nullable Object> cells) throws IOException {
        table.printRecord(
                cells.map(cell -> cell instanceof Instant time ? TIME.format(time) : Objects.toString(cell, ""))
                        .map(cell -> FORMULA.matcher(cell).lookingAt() ? "'" + cell : cell)
                        .toList());
    }
}
