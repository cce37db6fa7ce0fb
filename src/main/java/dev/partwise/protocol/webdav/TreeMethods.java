package dev.partwise.protocol.webdav;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.folder.ChangeOptions;
import dev.partwise.files.folder.ChangeResult;
import dev.partwise.files.folder.Deletions;
import dev.partwise.files.folder.Folders;
import dev.partwise.files.folder.Moves;
import dev.partwise.files.removal.Disposal;
import dev.partwise.files.tree.DiskView;
import dev.partwise.files.tree.Item;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.protocol.webdav.lock.Lock;
import dev.partwise.protocol.webdav.lock.Locks;
import dev.partwise.upload.body.RequestInput;
import dev.partwise.upload.folder.Copies;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.stereotype.Component;

/** MKCOL, DELETE, COPY and MOVE. Their changes to locks are in the same transaction, and roll back with it. */
@Component
final class TreeMethods {
    private final DiskView disk;
    private final Folders folders;
    private final Deletions deletions;
    private final Copies copies;
    private final Moves moves;
    private final Locks locks;
    private final DeadProperties dead;
    private final SyncMetadata syncMetadata;
    private final Preconditions preconditions;
    private final Limits limits;

    TreeMethods(
            DiskView disk,
            Folders folders,
            Deletions deletions,
            Copies copies,
            Moves moves,
            Locks locks,
            DeadProperties dead,
            SyncMetadata syncMetadata,
            Preconditions preconditions,
            Settings settings) {
        this.disk = disk;
        this.folders = folders;
        this.deletions = deletions;
        this.copies = copies;
        this.moves = moves;
        this.locks = locks;
        this.dead = dead;
        this.syncMetadata = syncMetadata;
        this.preconditions = preconditions;
        this.limits = settings.limits();
    }

    void makeFolder(DavRequest request, HttpServletResponse response) throws IOException {
        if (new RequestInput(request.http().getInputStream(), limits).read() >= 0) {
            throw Problem.of(415, "MKCOL takes no body.");
        }
        folders.make(request.owner(), request.path(), new ChangeOptions(false, true, () -> {
            if (disk.find(request.owner(), request.path()).isPresent()) {
                throw Problem.of(405, "There is a file or folder at " + Problem.quote(request.path()) + " already.");
            }
            preconditions.checkConditions(request);
            preconditions.checkAddOrRemove(request, request.path());
        }));
        syncMetadata.saveSpelling(request.owner(), request.spelledPath());
        response.setStatus(201);
    }

    void delete(DavRequest request, HttpServletResponse response) {
        if (request.path().isEmpty()) {
            throw ErrorCode.FORBIDDEN.problem("The top folder cannot be deleted. Name a folder or a file in it.");
        }
        deletions.deleteFromDisk(
                request.caller(),
                () -> {
                    Item item = findWhole(request);
                    preconditions.checkConditions(request);
                    unlockSource(request);
                    return item;
                },
                Disposal.of(request.http()));
        response.setStatus(204);
    }

    void copy(DavRequest request, HttpServletResponse response) throws IOException {
        Item source = request.find(disk);
        String target = destination(request);
        boolean deep =
                !source.isFolder() || request.depthOf(DavRequest.INFINITY, "0").equals(DavRequest.INFINITY);
        ChangeResult change = copies.copy(
                request.caller(),
                source,
                target,
                deep,
                changeOptions(request, target, () -> {}),
                created -> dead.copy(request.owner(), created));
        respond(request, change, response);
    }

    void move(DavRequest request, HttpServletResponse response) throws IOException {
        String target = destination(request);
        respond(
                request,
                moves.move(
                        request.caller(),
                        () -> findWhole(request),
                        target,
                        changeOptions(request, target, () -> unlockSource(request))),
                response);
    }

    /** A folder is always moved or deleted with its content, so any Depth but infinity is rejected. */
    private Item findWhole(DavRequest request) {
        Item item = request.find(disk);
        if (item.isFolder()) {
            request.depthOf(DavRequest.INFINITY);
        }
        return item;
    }

    /** Locks do not move with their resource (RFC 4918, 7.6). */
    private void unlockSource(DavRequest request) {
        preconditions.checkAddOrRemove(request, request.path());
        locks.removeBelow(request.owner(), request.path(), true);
    }

    private static String destination(DavRequest request) {
        String header = request.headers().getFirst("Destination");
        if (header == null) {
            throw ErrorCode.INVALID_REQUEST.problem("The Destination header is missing.");
        }
        String target = request.urls()
                .path(header)
                .orElseThrow(() -> ErrorCode.INVALID_REQUEST
                        .problem(
                                "The Destination " + Problem.quote(header) + " is not under "
                                        + request.caller().baseUrl()
                                        + request.urls().mount()
                                        + "/. WebDAV cannot move or copy to another space. Behind a proxy, pass on the Host header or set partwise.public-url.")
                        .withStatus(502));
        if (target.equals(request.path())
                || Lock.isBelow(target, request.path())
                || Lock.isBelow(request.path(), target)) {
            throw ErrorCode.FORBIDDEN.problem(
                    "The Destination is the source, is inside it, or contains it. Choose another path.");
        }
        return target;
    }

    private ChangeOptions changeOptions(DavRequest request, String target, Runnable atSource) {
        String header = requireNonNullElse(request.headers().getFirst("Overwrite"), "T");
        if (!header.matches("(?i)[TF]")) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "Overwrite is " + Problem.quote(header) + ", but can only be T or F.");
        }
        boolean overwrite = header.equalsIgnoreCase("T");
        return new ChangeOptions(overwrite, true, () -> {
            preconditions.checkConditions(request, target);
            preconditions.checkAddOrRemove(request, target);
            atSource.run();
            if (!overwrite && disk.find(request.owner(), target).isPresent()) {
                throw Problem.of(
                        412, "There is a file or folder at " + Problem.quote(target) + ", and Overwrite is F.");
            }
            // A lock on the destination itself covers the new file, so an editor that saves by moving keeps it.
            locks.removeBelow(request.owner(), target, false);
        });
    }

    private void respond(DavRequest request, ChangeResult change, HttpServletResponse response) {
        request.urls()
                .spelledPath(requireNonNull(request.headers().getFirst("Destination")))
                .ifPresent(target -> syncMetadata.saveSpelling(request.owner(), target));
        response.setStatus(change.replaced() ? 204 : 201);
    }
}
