package dev.partwise.preview.image;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.download.Conditions;
import dev.partwise.files.download.DownloadOptions;
import dev.partwise.files.download.Downloads;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.stereotype.Component;

/** Sends a picture of a stored image, PDF or video. */
@Component
public final class Thumbnails {
    private final Resizer resizer;
    private final PictureCache cache;
    private final Downloads downloads;

    Thumbnails(Resizer resizer, PictureCache cache, Downloads downloads) {
        this.resizer = resizer;
        this.cache = cache;
        this.downloads = downloads;
    }

    public void sendThumbnail(StoredFile file, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        send(file, Variant.THUMBNAIL, DownloadOptions.SHOWN, request, response);
    }

    public void send(
            StoredFile file,
            Variant variant,
            DownloadOptions downloadOptions,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        downloads.send(
                () -> cache.open(file, variant),
                downloadOptions,
                Conditions.fixed(resizer.nameOf(variant) + "-" + file.sha256(), file.createdAt()),
                request,
                response);
    }
}
