package dev.partwise.protocol.api;

import dev.partwise.accounts.member.SpaceResolver;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.folder.ChangeOptions;
import dev.partwise.files.folder.ChangeResult;
import dev.partwise.files.folder.Changes;
import dev.partwise.files.folder.Deletions;
import dev.partwise.files.folder.Moves;
import dev.partwise.files.removal.Disposal;
import dev.partwise.files.removal.Restores;
import dev.partwise.files.removal.TrashItem;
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
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** The API routes that list and restore a file's versions, move a file, and delete a file by its path. */
@RestController
final class FileTreeController {
    private final Tree tree;
    private final Listing listing;
    private final Moves moves;
    private final Deletions deletions;
    private final Limits limits;
    private final Restores restores;
    private final SpaceResolver spaces;
    private final Changes changes;

    FileTreeController(
            Tree tree,
            Listing listing,
            Moves moves,
            Deletions deletions,
            Settings settings,
            Restores restores,
            SpaceResolver spaces,
            Changes changes) {
        this.changes = changes;
        this.spaces = spaces;
        this.restores = restores;
        this.tree = tree;
        this.listing = listing;
        this.moves = moves;
        this.deletions = deletions;
        this.limits = settings.limits();
    }

    @GetMapping("/api/files/{id}/versions")
    Map<String, @Nullable Object> versions(
            Caller caller,
            @PathVariable String id,
            @RequestParam @Nullable Integer limit,
            @RequestParam @Nullable String cursor) {
        return listing.versions(tree.version(caller.owner(), id), Paging.of(limit, cursor))
                .map(file -> file.view(caller.baseUrl()))
                .named("files");
    }

    @PostMapping("/api/files/{id}/restore")
    StoredFile.View restore(Caller caller, @PathVariable String id) {
        return restores.restoreVersion(caller, id).view(caller.baseUrl());
    }

    @PatchMapping("/api/files/{id}")
    StoredFile.View move(
            Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        tree.version(caller.owner(), id);
        Params params = Params.read(request, limits, "path", "overwrite", "space");
        Caller to = spaces.moveTarget(caller, params.optional("space"), request);
        String path = params.required("path");
        PutCondition condition = PutCondition.of(request);
        String since = request.getHeader(Changes.HEADER);
        if (path.endsWith("/")) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "path is " + Problem.quote(path) + ", but must end in the file's name.");
        }
        ChangeResult change = moves.move(
                caller,
                () -> {
                    Item item = changes.unchanged(tree.version(caller.owner(), id), since);
                    tree.of(item.shownFile()).ifPresent(shown -> condition.check(shown.shownFile()));
                    return item;
                },
                to,
                FilePaths.exact(path),
                new ChangeOptions(params.flag("overwrite", false), false, () -> spaces.recheck(caller, to)));
        TrashController.mention(change.trashed(), response);
        return change.item().shownFile().view(caller.baseUrl());
    }

    @DeleteMapping("/files/**")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void delete(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        String path = FilePaths.exactOfRoute(request, 1);
        if (path.isEmpty() || request.getRequestURI().endsWith("/")) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "The URL names no file. Use DELETE /files/PATH, or for a folder DELETE /api/folders/PATH.");
        }
        PutCondition condition = PutCondition.of(request);
        String since = request.getHeader(Changes.HEADER);
        TrashItem trashed = deletions.delete(
                caller,
                () -> {
                    Item item = changes.unchanged(tree.file(caller.owner(), path), since);
                    condition.check(item.shownFile());
                    return item;
                },
                Disposal.of(request));
        TrashController.mention(trashed, response);
    }
}
