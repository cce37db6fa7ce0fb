package dev.partwise.protocol.api;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.folder.ChangeOptions;
import dev.partwise.files.folder.Deletions;
import dev.partwise.files.folder.Moves;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Listing;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** The API routes that list a file's versions, move a file, and delete a file by its path. */
@RestController
final class FileTreeController {
    private final FileCatalog files;
    private final Tree tree;
    private final Listing listing;
    private final Moves moves;
    private final Deletions deletions;
    private final Limits limits;

    FileTreeController(
            FileCatalog files, Tree tree, Listing listing, Moves moves, Deletions deletions, Settings settings) {
        this.files = files;
        this.tree = tree;
        this.listing = listing;
        this.moves = moves;
        this.deletions = deletions;
        this.limits = settings.limits();
    }

    /** Returns the file's item in the tree, showing this version instead of the newest. */
    private Item item(Caller caller, String id) {
        StoredFile file = files.get(caller.owner(), id);
        Item item = tree.of(caller.owner(), file)
                .orElseThrow(() -> ErrorCode.NOT_FOUND.problem("The file has just been deleted."));
        return new Item(item.entry(), item.path(), file);
    }

    @GetMapping("/api/files/{id}/versions")
    Map<String, @Nullable Object> versions(
            Caller caller,
            @PathVariable String id,
            @RequestParam @Nullable Integer limit,
            @RequestParam @Nullable String cursor) {
        return listing.versions(item(caller, id).entry(), Paging.of(limit, cursor))
                .map(file -> file.view(caller.baseUrl()))
                .named("files");
    }

    @PatchMapping("/api/files/{id}")
    StoredFile.View move(Caller caller, @PathVariable String id, HttpServletRequest request) throws IOException {
        files.get(caller.owner(), id);
        Params params = Params.read(request, limits, "path", "overwrite");
        String path = params.required("path");
        PutCondition condition = PutCondition.of(request);
        if (path.endsWith("/")) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "path is " + Problem.quote(path) + ", but must end in the file's name.");
        }
        return moves.move(
                        caller,
                        () -> {
                            Item item = item(caller, id);
                            tree.of(caller.owner(), item.shownFile())
                                    .ifPresent(shown -> condition.check(shown.shownFile()));
                            return item;
                        },
                        FilePaths.exact(path),
                        ChangeOptions.plain(params.flag("overwrite", false)))
                .item()
                .shownFile()
                .view(caller.baseUrl());
    }

    @DeleteMapping("/files/**")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void delete(Caller caller, HttpServletRequest request) throws IOException {
        String path = FilePaths.exactOfRoute(request, 1);
        if (path.isEmpty() || request.getRequestURI().endsWith("/")) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "The URL names no file. Use DELETE /files/PATH, or for a folder DELETE /api/folders/PATH.");
        }
        PutCondition condition = PutCondition.of(request);
        deletions.delete(
                caller,
                () -> {
                    Item item = tree.findFile(caller.owner(), path)
                            .orElseThrow(() -> ErrorCode.NOT_FOUND.problem(
                                    "There is no file at the path " + Problem.quote(path) + "."));
                    condition.check(item.shownFile());
                    return item;
                },
                ChangeOptions.plain(false));
    }
}
