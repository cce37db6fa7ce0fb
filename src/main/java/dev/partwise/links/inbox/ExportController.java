package dev.partwise.links.inbox;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.download.CsvDownload;
import dev.partwise.files.download.ZipManifest;
import dev.partwise.files.download.Zips;
import dev.partwise.links.FolderPattern;
import dev.partwise.links.Question;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.query.ListParameters;
import dev.partwise.platform.io.Memory;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** Exports a request link's uploads, as a zip of the files or a CSV of the answers. */
@RestController
final class ExportController {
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
        CsvDownload.send(FolderPattern.segment(link.title()), table -> write(caller, link, table), request, response);
    }

    private void write(Caller caller, ReceivedUploads.Source link, CsvDownload table) throws IOException {
        SenderFolders folders = new SenderFolders(link);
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
                        upload.createdAt(),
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
    }

    private static void print(CsvDownload table, Object time, Stream<String> answers, String... others)
            throws IOException {
        table.row(Stream.of(Stream.of(time), answers, Stream.of(others)).flatMap(cells -> cells));
    }
}
