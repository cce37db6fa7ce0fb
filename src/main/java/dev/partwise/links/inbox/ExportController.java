package dev.partwise.links.inbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.download.Disposition;
import dev.partwise.files.download.Downloads;
import dev.partwise.files.download.ZipManifest;
import dev.partwise.files.download.Zips;
import dev.partwise.links.FolderPattern;
import dev.partwise.links.Question;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.query.ListParameters;
import dev.partwise.platform.io.Memory;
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

/** Exports a request link's uploads, as a zip of the files or a CSV of the answers. */
@RestController
final class ExportController {
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss").withZone(ZoneOffset.UTC);

    /** A spreadsheet may treat a cell that starts like this as a formula, even with full-width signs. */
    private static final Pattern FORMULA = Pattern.compile("[\\p{Z}\\p{Cc}\\p{Cf}]*+[-=+@＝＋－＠]");

    private final ReceivedUploads received;
    private final Zips zips;

    ExportController(ReceivedUploads received, Zips zips) {
        this.received = received;
        this.zips = zips;
    }

    @GetMapping("/api/requests/{id}/zip")
    @ListParameters({})
    void zip(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        ReceivedUploads.Source link = received.source(caller, id);
        zips.send(manifest -> list(link, manifest), Zips.Filter.ALL, request, response);
    }

    private Zips.Heading list(ReceivedUploads.Source link, ZipManifest manifest) throws IOException {
        Memory.current().reserveAtMost(received.namesSize(link));
        SenderFolders folders = new SenderFolders(link);
        received.read(link, uploads -> {
            for (Upload upload : uploads) {
                SenderFolders.Folder folder = folders.of(upload);
                for (StoredFile file : upload.files()) {
                    manifest.add(file.at(folder.pathFor(file)));
                }
            }
        });
        return new Zips.Heading(FolderPattern.segment(link.title()), null);
    }

    @GetMapping("/api/requests/{id}/csv")
    @ListParameters({})
    void csv(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        ReceivedUploads.Source link = received.source(caller, id);
        Memory.current().reserveAtMost(received.namesSize(link));
        Downloads.sandbox(response);
        response.setContentType("text/csv;charset=UTF-8");
        response.setHeader(
                "Content-Disposition",
                Disposition.of("attachment", FolderPattern.segment(link.title()) + ".csv", request));
        if (request.getMethod().equals("HEAD")) {
            return;
        }
        Writer out = new BufferedWriter(new OutputStreamWriter(response.getOutputStream(), UTF_8));
        // Without a byte order mark, Excel reads the file in the computer's own code page.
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
                                .otherFields()
                                .map(line -> line.label() + ": " + line.value())
                                .collect(Collectors.joining("\n")),
                        folders.of(upload).name(),
                        upload.files().stream().map(StoredFile::path).collect(Collectors.joining("\n")),
                        String.valueOf(upload.size()),
                        caller.baseUrl() + "/uploads/" + upload.id());
            }
        });
        // Closed only on success, so that a failed export does not look complete.
        table.close(true);
    }

    private static void print(CSVPrinter table, String time, Stream<String> answers, String... others)
            throws IOException {
        table.printRecord(Stream.of(Stream.of(time), answers, Stream.of(others))
                .flatMap(cells -> cells)
                .map(cell -> FORMULA.matcher(cell).lookingAt() ? "'" + cell : cell)
                .toList());
    }
}
