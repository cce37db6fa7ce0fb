package dev.partwise.protocol.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.partwise.accounts.member.SpaceResolver;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.download.FolderZips;
import dev.partwise.files.download.Zips;
import dev.partwise.files.folder.ChangeOptions;
import dev.partwise.files.folder.ChangeResult;
import dev.partwise.files.folder.Changes;
import dev.partwise.files.folder.Deletions;
import dev.partwise.files.folder.Folders;
import dev.partwise.files.folder.Moves;
import dev.partwise.files.removal.Disposal;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Listing;
import dev.partwise.files.tree.Order;
import dev.partwise.files.tree.Subtrees;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.http.query.ListParameters;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.platform.text.Percent;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.util.UriUtils;

/** The API routes for folders. */
@RestController
final class FolderController {
    private final Tree tree;
    private final Listing listing;
    private final Subtrees subtrees;
    private final Zips zips;
    private final FolderZips folderZips;
    private final Folders folders;
    private final Moves moves;
    private final Deletions deletions;
    private final Limits limits;
    private final SpaceResolver spaces;
    private final Changes changes;

    record FolderView(String name, String path, Instant createdAt) {
        static FolderView of(Item folder) {
            return new FolderView(folder.name(), folder.path(), folder.entry().createdAt());
        }
    }

    record FileView(String name, @JsonUnwrapped StoredFile.View file) {}

    record PageView(
            List<FolderView> folders,
            List<FileView> files,
            @Nullable String next) {}

    FolderController(
            Tree tree,
            Listing listing,
            Subtrees subtrees,
            Zips zips,
            FolderZips folderZips,
            Folders folders,
            Moves moves,
            Deletions deletions,
            Settings settings,
            SpaceResolver spaces,
            Changes changes) {
        this.changes = changes;
        this.spaces = spaces;
        this.tree = tree;
        this.listing = listing;
        this.subtrees = subtrees;
        this.zips = zips;
        this.folderZips = folderZips;
        this.folders = folders;
        this.moves = moves;
        this.deletions = deletions;
        this.limits = settings.limits();
    }

    private static String path(HttpServletRequest request) {
        return FilePaths.exactOfRoute(request, 2);
    }

    @GetMapping("/api/folders/**")
    @ListParameters("name")
    @Nullable
    Object get(
            Caller caller,
            @RequestParam(defaultValue = "") String format,
            @RequestParam @Nullable Integer limit,
            @RequestParam @Nullable String cursor,
            @RequestParam @Nullable String sort,
            @RequestParam @Nullable String order,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        Item folder = tree.folder(caller.owner(), path(request));
        return switch (format) {
            case "", "json" -> {
                // A header, so that the lists of an unchanged folder stay equal.
                response.setHeader(
                        "Partwise-As-Of", changes.mark(caller.owner()).text());
                yield view(caller, listing.page(folder, Order.of(sort, order), limit, cursor));
            }
            case "summary" -> {
                List<Item> selected = selected(caller.owner(), folder, request);
                yield selected.isEmpty() ? subtrees.summary(folder.entry()) : subtrees.summary(selected);
            }
            case "zip" -> {
                zips.send(
                        manifest -> folderZips.list(
                                folder, selected(caller.owner(), folder, request), FolderZips.Cutoff.NONE, manifest),
                        Zips.Filter.ALL,
                        request,
                        response);
                yield null;
            }
            default ->
                throw ErrorCode.INVALID_REQUEST.problem(
                        "format is " + Problem.quote(format) + ", but can only be json, summary, zip.");
        };
    }

    private static PageView view(Caller caller, Paging.Page<Item> page) {
        return new PageView(
                page.items().stream().filter(Item::isFolder).map(FolderView::of).toList(),
                page.items().stream()
                        .filter(item -> !item.isFolder())
                        .map(item -> new FileView(item.name(), item.shownFile().view(caller.baseUrl())))
                        .toList(),
                page.next());
    }

    /** The items that the request names, without those that are inside a named folder. */
    private List<Item> selected(String owner, Item folder, HttpServletRequest request) {
        List<Item> items = Percent.decodeQuery(request.getQueryString()).getOrDefault("name", List.of()).stream()
                .distinct()
                .map(name -> below(owner, folder, name)
                        .orElseThrow(() ->
                                ErrorCode.NOT_FOUND.problem("There is no " + Problem.quote(name) + " in the folder.")))
                .distinct()
                .toList();
        List<String> whole = items.stream()
                .filter(Item::isFolder)
                .map(item -> item.path() + "/")
                .toList();
        return items.stream()
                .filter(item -> whole.stream().noneMatch(item.path()::startsWith))
                .toList();
    }

    /** If a file and a folder have the same path, a slash at its end selects the folder. */
    private Optional<Item> below(String owner, Item folder, String path) {
        String bare = path.replaceFirst("/$", "");
        String name = FilePaths.lastSegment(bare);
        Optional<Item> parent = bare.contains("/")
                ? tree.findFolder(owner, FilePaths.join(folder.path(), FilePaths.parentOf(bare)))
                : Optional.of(folder);
        return parent.flatMap(in -> path.endsWith("/")
                ? tree.folderIn(in, name)
                : tree.fileIn(in, name).or(() -> tree.folderIn(in, name)));
    }

    @PutMapping("/api/folders/**")
    ResponseEntity<FolderView> create(Caller caller, HttpServletRequest request) throws IOException {
        if (request.getInputStream().read() >= 0) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "A new folder takes no body. To store a file, use PUT /files/PATH.");
        }
        ChangeResult change = folders.make(caller.owner(), path(request), ChangeOptions.plain(false));
        FolderView folder = FolderView.of(change.item());
        return change.replaced()
                ? ResponseEntity.ok(folder)
                : Replies.created(
                        caller.spaceUrl() + "/api/folders/"
                                + UriUtils.encodePath(folder.path(), UTF_8).replace(";", "%3B"),
                        folder);
    }

    @PatchMapping("/api/folders/**")
    FolderView move(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        tree.folder(caller.owner(), path(request));
        Params params = Params.read(request, limits, "path", "overwrite", "space");
        Caller to = spaces.moveTarget(caller, params.optional("space"), request);
        ChangeResult change = moves.move(
                caller,
                named(caller, request),
                to,
                FilePaths.exact(params.required("path")),
                new ChangeOptions(params.flag("overwrite", false), false, () -> spaces.recheck(caller, to)));
        TrashController.mention(change.trashed(), response);
        return FolderView.of(change.item());
    }

    @DeleteMapping("/api/folders/**")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void delete(Caller caller, HttpServletRequest request, HttpServletResponse response) {
        if (request.getParameter("name") != null) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "DELETE removes the whole folder and does not accept name. Delete each item by its own path.");
        }
        TrashController.mention(deletions.delete(caller, named(caller, request), Disposal.of(request)), response);
    }

    /** Finds the folder that the request changes, and checks the request's condition. */
    private Supplier<Item> named(Caller caller, HttpServletRequest request) {
        String path = path(request);
        String since = request.getHeader(Changes.HEADER);
        return () -> changes.unchanged(tree.folder(caller.owner(), path), since);
    }
}
