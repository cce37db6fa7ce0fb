package dev.partwise.links.share;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.download.Downloads;
import dev.partwise.files.download.FolderZips;
import dev.partwise.files.download.ZipManifest;
import dev.partwise.files.download.Zips;
import dev.partwise.files.tree.Item;
import dev.partwise.links.Links;
import dev.partwise.links.Share;
import dev.partwise.platform.io.Memory;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Sends a share's contents: one file, or a zip that stops once the link is revoked. */
@Component
final class ShareSender {
    private final SharedFiles files;
    private final Links links;
    private final Downloads downloads;
    private final Zips zips;
    private final FolderZips folderZips;

    ShareSender(SharedFiles files, Links links, Downloads downloads, Zips zips, FolderZips folderZips) {
        this.files = files;
        this.links = links;
        this.downloads = downloads;
        this.zips = zips;
        this.folderZips = folderZips;
    }

    /**
     * Sends one file or, if the id is null, everything that the link shares.
     *
     * @param cutoff called only for a folder
     */
    void send(
            Share link,
            @Nullable String fileId,
            Supplier<FolderZips.Cutoff> cutoff,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        boolean isFolder = link.subject().folder() != null;
        StoredFile single = fileId != null ? files.file(link, fileId) : isFolder ? null : onlyFile(link);
        if (single != null) {
            downloads.send(single, request, response);
            return;
        }
        zips.send(
                manifest -> list(link, cutoff, manifest),
                file -> {
                    links.checkNotRevoked(link);
                    return !isFolder || files.isStillThere(link, file);
                },
                request,
                response);
    }

    private @Nullable StoredFile onlyFile(Share link) {
        try (Memory.Scope scope = Memory.current().scope()) {
            List<StoredFile> all = files.list(link);
            return all.size() == 1 ? all.get(0) : null;
        }
    }

    private Zips.Heading list(Share link, Supplier<FolderZips.Cutoff> cutoff, ZipManifest manifest) throws IOException {
        Item folder = files.folder(link).orElse(null);
        if (folder != null) {
            folderZips.list(folder, List.of(), cutoff.get(), manifest);
            return new Zips.Heading(link.title(), null);
        }
        Upload upload = files.upload(link).orElse(null);
        return upload == null
                ? zips.list(files.list(link), manifest)
                : new Zips.Heading(
                        Zips.nameAfter(upload.files()),
                        zips.list(upload, manifest).conditions());
    }
}
