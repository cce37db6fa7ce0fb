package dev.partwise.ui;

import dev.partwise.files.activity.DownloadLog;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.download.DownloadOptions;
import dev.partwise.files.download.Downloads;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.preview.image.Thumbnails;
import dev.partwise.preview.image.Variant;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;

/** What a file's page embeds. */
@Controller
final class FilePageMedia {
    private final FileCatalog files;
    private final Downloads downloads;
    private final Thumbnails thumbnails;
    private final DownloadLog downloadLog;

    FilePageMedia(FileCatalog files, Downloads downloads, Thumbnails thumbnails, DownloadLog downloadLog) {
        this.files = files;
        this.downloads = downloads;
        this.thumbnails = thumbnails;
        this.downloadLog = downloadLog;
    }

    @GetMapping("/view/{id}/pdf")
    void pdf(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        StoredFile file = files.get(caller.owner(), id);
        if (!file.contentType().equals("application/pdf")) {
            throw ErrorCode.NOT_FOUND.problem("The file " + Problem.quote(file.path()) + " is no PDF.");
        }
        downloads.send(file, DownloadOptions.SHOWN, request, response);
    }

    /** At this size a picture can be read, so it counts as a download. A browser may show what our decoders refuse. */
    @GetMapping("/view/{id}/picture")
    void picture(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        StoredFile file = files.get(caller.owner(), id);
        try {
            thumbnails.send(file, Variant.SCREEN, DownloadOptions.SHOWN, request, response);
            downloadLog.addPart(request, file);
        } catch (Problem problem) {
            if (problem.code() != ErrorCode.UNREADABLE || !Previews.browsersShow(file)) {
                throw problem;
            }
            downloads.send(file, DownloadOptions.SHOWN, request, response);
        }
    }
}
