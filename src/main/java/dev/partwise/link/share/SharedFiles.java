package dev.partwise.link.share;

import dev.partwise.catalog.FileCatalog;
import dev.partwise.catalog.StoredFile;
import dev.partwise.catalog.Upload;
import dev.partwise.catalog.UploadCatalog;
import dev.partwise.download.Downloads;
import dev.partwise.download.FolderZips;
import dev.partwise.download.Zips;
import dev.partwise.image.SmallPictures;
import dev.partwise.link.Link;
import dev.partwise.link.ShareContents;
import dev.partwise.problem.Code;
import dev.partwise.problem.Problem;
import dev.partwise.tree.Item;
import dev.partwise.tree.Tree;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Finds and sends what a share link gives: all of it, one file, or a file's thumbnail. */
@Component
final class SharedFiles {
    private final UploadCatalog uploads;
    private final FileCatalog files;
    private final ShareContents contents;
    private final Tree tree;
    private final Downloads downloads;
    private final Zips zips;
    private final FolderZips folderZips;
    private final SmallPictures pictures;

    SharedFiles(
            UploadCatalog uploads,
            FileCatalog files,
            ShareContents contents,
            Tree tree,
            Downloads downloads,
            Zips zips,
            FolderZips folderZips,
            SmallPictures pictures) {
        this.uploads = uploads;
        this.files = files;
        this.contents = contents;
        this.tree = tree;
        this.downloads = downloads;
        this.zips = zips;
        this.folderZips = folderZips;
        this.pictures = pictures;
    }

    private static Problem gone() {
        return Link.gone("This link's files are no longer stored.");
    }

    private Optional<Upload> upload(Link link) {
        return Optional.ofNullable(link.shared().uploadId())
                .map(id -> uploads.find(link.owner(), id)
                        .orElseThrow(SharedFiles::gone)
                        .asSent());
    }

    /** Empty for a link that is not to a folder. */
    Optional<Item> folder(Link link) {
        return Optional.ofNullable(link.shared().folder())
                .map(id -> tree.byId(link.owner(), id).orElseThrow(SharedFiles::gone));
    }

    /** Of a link that is not to a folder. Chosen files come without the folders that they have in common. */
    List<StoredFile> list(Link link) {
        return upload(link).map(Upload::files).orElseGet(() -> {
            List<StoredFile> chosen = contents.chosen(link);
            String common = StringUtils.getCommonPrefix(
                    chosen.stream().map(StoredFile::path).toArray(String[]::new));
            return chosen.stream()
                    .map(file -> file.at(file.path().substring(common.lastIndexOf('/') + 1)))
                    .toList();
        });
    }

    /** Under the name that the link shows. */
    StoredFile file(Link link, String id) {
        Optional<StoredFile> found;
        if (link.shared().fileIds().isEmpty()) {
            Item folder = folder(link).orElse(null);
            found = files.find(link.owner(), id)
                    .filter(file -> folder == null
                            ? file.uploadId().equals(link.shared().uploadId())
                            : isIn(folder, link.owner(), file))
                    .map(file -> folder == null ? file.asSent() : file);
        } else {
            found = contents.chosen(link, id);
        }
        return found.orElseThrow(() -> Code.NOT_FOUND.problem("This link has no such file. It may have been deleted."));
    }

    /** A folder gives no older versions. */
    private boolean isIn(Item folder, String owner, StoredFile file) {
        return tree.of(owner, file)
                .filter(item ->
                        item.shownFile().id().equals(file.id()) && item.path().startsWith(folder.path() + "/"))
                .isPresent();
    }

    /** With no file's id, all there is. */
    void send(Link link, @Nullable String fileId, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        if (fileId != null) {
            downloads.send(file(link, fileId), request, response);
            return;
        }
        Item folder = folder(link).orElse(null);
        if (folder != null) {
            folderZips.send(folder, List.of(), request, response);
            return;
        }
        Upload upload = upload(link).orElse(null);
        List<StoredFile> all = upload == null ? list(link) : upload.files();
        if (all.size() == 1) {
            downloads.send(all.get(0), request, response);
        } else if (upload == null) {
            zips.send(all, request, response);
        } else {
            zips.send(upload, request, response);
        }
    }

    /** A thumbnail counts nothing, so it would be a way round a limit. */
    void sendThumbnail(Link link, String fileId, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        if (link.maxUses() != null) {
            throw Code.NOT_FOUND.problem("A link with a download limit has no thumbnails.");
        }
        pictures.sendThumbnail(file(link, fileId), request, response);
    }
}
