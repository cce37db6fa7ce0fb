package dev.partwise.preview.image;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.platform.http.Caller;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** The API route for thumbnails. */
@RestController
final class ThumbnailController {
    private final FileCatalog files;
    private final Thumbnails pictures;

    ThumbnailController(FileCatalog files, Thumbnails pictures) {
        this.files = files;
        this.pictures = pictures;
    }

    @GetMapping("/api/files/{id}/thumbnail")
    void thumbnail(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        pictures.sendThumbnail(files.get(caller.owner(), id), request, response);
    }
}
