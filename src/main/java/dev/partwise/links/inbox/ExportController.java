package dev.partwise.links.inbox;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.download.CsvDownload;
import dev.partwise.files.download.ZipManifest;
import dev.partwise.files.download.Zips;
import dev.partwise.links.FolderPattern;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.query.ListParameters;
import dev.partwise.platform.io.Memory;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.apache.commons.io.function.IOBiConsumer;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** Exports a request link's uploads, as a zip of the files or a CSV of the answers. */
@RestController
final class ExportController {
    private final ReceivedUploads received;
    private final Zips zips;
    private final Database db;

    ExportController(ReceivedUploads received, Zips zips, Database db) {
        this.db = db;
        this.received = received;
        this.zips = zips;
    }

    @GetMapping("/api/requests/{id}/zip")
    @ListParameters({})
    void zip(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        ReceivedUploads.Source link = received.source(caller, id);
        zips.send(manifest -> list(caller, link, manifest), Zips.Filter.ALL, request, response);
    }

    private Zips.Heading list(Caller caller, ReceivedUploads.Source link, ZipManifest manifest) throws IOException {
        Memory.current().reserveAtMost(received.namesSize(link));
        read(caller, link, (upload, folder) -> {
            for (StoredFile file : upload.files()) {
                manifest.add(file.at(folder.pathFor(file)));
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
        Spreadsheet sheet = new Spreadsheet(link, table, caller.baseUrl());
        sheet.writeHeadings();
        read(caller, link, sheet::write);
        sheet.writeOtherRecipients();
    }

    private void read(Caller caller, ReceivedUploads.Source link, IOBiConsumer<Upload, SenderFolders.Folder> reader)
            throws IOException {
        SenderNumbers numbers = new SenderNumbers(db, link.id());
        SenderFolders folders = new SenderFolders(link, numbers);
        received.read(link, uploads -> {
            for (Upload upload : uploads) {
                reader.accept(upload, folders.of(upload));
            }
        });
        numbers.save(caller.owner());
    }
}
