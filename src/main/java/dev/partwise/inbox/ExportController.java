package dev.partwise.inbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.catalog.Contents;
import dev.partwise.catalog.Holds;
import dev.partwise.catalog.StoredFile;
import dev.partwise.catalog.Upload;
import dev.partwise.download.Disposition;
import dev.partwise.download.Downloads;
import dev.partwise.download.ZipStream;
import dev.partwise.http.Caller;
import dev.partwise.io.Memory;
import dev.partwise.link.FolderPattern;
import dev.partwise.link.Question;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** All that came through a request link, as a zip of the files or a table of the answers. */
@RestController
final class ExportController {
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss").withZone(ZoneOffset.UTC);

    /** A spreadsheet may compute a cell that starts so, in full-width signs too. */
    private static final Pattern FORMULA = Pattern.compile("[\\p{Z}\\p{Cc}\\p{Cf}]*+[-=+@＝＋－＠]");

    private final Received received;
    private final Contents contents;
    private final Holds holds;

    ExportController(Received received, Contents contents, Holds holds) {
        this.received = received;
        this.contents = contents;
        this.holds = holds;
    }

    @GetMapping("/api/requests/{id}/zip")
    void zip(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        Received.Source link = received.source(caller, id);
        if (!begin(link, "application/zip", ".zip", request, response)) {
            return;
        }

        ZipStream zip = new ZipStream(response.getOutputStream(), contents::open);
        SenderFolders folders = new SenderFolders(link);
        received.read(link, uploads -> {
            try (Holds.Hold hold = holds.hold(
                    uploads.stream().flatMap(upload -> upload.files().stream()).toList())) {
                for (Upload upload : uploads) {
                    SenderFolders.Folder folder = folders.of(upload);
                    for (StoredFile file : upload.files()) {
                        zip.add(folder.place(file), file);
                    }
                }
            }
        });
        zip.finish();
    }

    @GetMapping("/api/requests/{id}/csv")
    void csv(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        Received.Source link = received.source(caller, id);
        if (!begin(link, "text/csv;charset=UTF-8", ".csv", request, response)) {
            return;
        }
        Writer out = new BufferedWriter(new OutputStreamWriter(response.getOutputStream(), UTF_8));
        // Without the mark, Excel reads the file in the computer's own code page.
        out.write('\uFEFF');
        SenderFolders folders = new SenderFolders(link);
        CSVPrinter table = new CSVPrinter(out, CSVFormat.RFC4180);
        print(
                table,
                "Received (UTC)",
                link.questions().stream().map(Question::label),
                "Other details",
                "Folder in the zip",
                "Files",
                "Size (bytes)",
                "Address");
        received.read(link, uploads -> {
            for (Upload upload : uploads) {
                print(
                        table,
                        TIME.format(upload.createdAt()),
                        link.questions().stream().map(question -> question.answerIn(upload.fields())),
                        new Answers(link.questions(), upload.fields())
                                .unasked()
                                .map(line -> line.label() + ": " + line.value())
                                .collect(Collectors.joining("\n")),
                        folders.of(upload).name(),
                        upload.files().stream().map(StoredFile::path).collect(Collectors.joining("\n")),
                        String.valueOf(upload.size()),
                        caller.baseUrl() + "/uploads/" + upload.id());
            }
        });
        // Only now, so that a table that failed does not end as a whole one would.
        table.close(true);
    }

    private static void print(CSVPrinter table, String time, Stream<String> answers, String... others)
            throws IOException {
        table.printRecord(Stream.of(Stream.of(time), answers, Stream.of(others))
                .flatMap(cells -> cells)
                .map(cell -> FORMULA.matcher(cell).lookingAt() ? "'" + cell : cell)
                .toList());
    }

    /** Returns whether there is a body to send. */
    private boolean begin(
            Received.Source link,
            String type,
            String extension,
            HttpServletRequest request,
            HttpServletResponse response) {
        Memory.current().drawAtMost(received.namesSize(link));
        Downloads.sandbox(response);
        response.setContentType(type);
        response.setHeader(
                "Content-Disposition",
                Disposition.of("attachment", FolderPattern.segment(link.title()) + extension, request));
        return !request.getMethod().equals("HEAD");
    }
}
