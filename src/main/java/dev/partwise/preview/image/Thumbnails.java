package dev.partwise.preview.image;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.download.Conditions;
import dev.partwise.files.download.DownloadOptions;
import dev.partwise.files.download.Downloads;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.stereotype.Component;

/** Sends a stored image at a smaller size. */
@Component
public final class Thumbnails {
    private static final TargetSize THUMBNAIL = new TargetSize(320, 320, false);

    private final PictureCache cache;
    private final Downloads downloads;

    Thumbnails(PictureCache cache, Downloads downloads) {
        this.cache = cache;
        this.downloads = downloads;
    }

    public void sendThumbnail(StoredFile file, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        send(file, THUMBNAIL, DownloadOptions.SHOWN, request, response);
    }

    public void send(
            StoredFile file,
            TargetSize box,
            DownloadOptions downloadOptions,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        String tag = (box.cover() ? "cover-" : "contain-") + box.width() + "x" + box.height() + "-" + file.sha256();
        downloads.send(
                () -> cache.open(file, box),
                downloadOptions,
                Conditions.fixed(tag, file.createdAt()),
                request,
                response);
    }
}
