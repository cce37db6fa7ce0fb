package dev.partwise.links.share;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Tree;
import dev.partwise.links.Share;
import dev.partwise.links.ShareContents;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.preview.image.Thumbnails;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;
import org.springframework.stereotype.Component;

/** Finds the files of a share link, with the paths that the link shows. */
@Component
final class SharedFiles {
    private final UploadCatalog uploads;
    private final FileCatalog files;
    private final ShareContents contents;
    private final Tree tree;

    private final Thumbnails thumbnails;

    SharedFiles(UploadCatalog uploads, FileCatalog files, ShareContents contents, Tree tree, Thumbnails thumbnails) {

        this.uploads = uploads;
        this.files = files;
        this.contents = contents;
        this.tree = tree;

        this.thumbnails = thumbnails;
    }

    /** Empty for a link that is not to an upload. */
    Optional<Upload> upload(Share link) {
        return Optional.ofNullable(link.subject().uploadId())
                .map(id -> uploads.find(link.owner(), id)
                        .orElseThrow(Share::filesGone)
                        .asSent());
    }

    /** Empty for a link that is not to a folder. */
    Optional<Item> folder(Share link) {
        return Optional.ofNullable(link.subject().folder())
                .map(id -> tree.byId(id).orElseThrow(Share::filesGone));
    }

    /** Lists the files of a share that is not a folder. Selected files lose their common parent folders. */
    List<StoredFile> list(Share link) {
        return upload(link).map(Upload::files).orElseGet(() -> {
            List<StoredFile> chosen = contents.chosen(link);
            String common = StringUtils.getCommonPrefix(
                    chosen.stream().map(StoredFile::path).toArray(String[]::new));
            return chosen.stream()
                    .map(file -> file.at(file.path().substring(common.lastIndexOf('/') + 1)))
                    .toList();
        });
    }

    /** Returns one shared file, with the name that the link shows. */
    StoredFile file(Share link, String id) {
        Optional<StoredFile> found;
        if (link.subject().fileIds().isEmpty()) {
            Item folder = folder(link).orElse(null);
            found = files.find(link.owner(), id)
                    .filter(file -> folder == null
                            ? file.uploadId().equals(link.subject().uploadId())
                            : isIn(folder, file))
                    .map(file -> folder == null ? file.asSent() : file);
        } else {
            found = contents.chosen(link, id);
        }
        return found.orElseThrow(
                () -> ErrorCode.NOT_FOUND.problem("This link has no such file. It may have been deleted."));
    }

    /** A shared folder includes only the current version of each file, unless that is superseded. */
    private boolean isIn(Item folder, StoredFile file) {
        return tree.of(file)
                .filter(item -> item.shownFile().id().equals(file.id())
                        && !item.isSuperseded()
                        && item.path().startsWith(folder.path() + "/"))
                .isPresent();
    }

    /** Whether a file listed in a shared folder still exists, or another has been saved at its path. */
    boolean isStillThere(Share link, StoredFile listed) {
        return files.find(link.owner(), listed.id()).isPresent()
                || tree.byId(requireNonNull(link.subject().folder()))
                        .flatMap(folder -> tree.findFile(link.owner(), FilePaths.join(folder.path(), listed.path())))
                        .filter(item -> !item.isSuperseded())
                        .isPresent();
    }

    /** A link with a download limit has no thumbnails, because they are not counted and would bypass it. */
    void sendThumbnail(Share link, String fileId, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        if (link.maxDownloads() != null) {
            throw ErrorCode.NOT_FOUND.problem("A link with a download limit has no thumbnails.");
        }
        thumbnails.sendThumbnail(file(link, fileId), request, response);
    }
}
