package dev.partwise.protocol.webdav;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.tree.DiskView;
import dev.partwise.files.tree.Item;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.protocol.webdav.lock.Lock;
import dev.partwise.protocol.webdav.lock.Locks;
import dev.partwise.protocol.webdav.xml.LockInfo;
import dev.partwise.protocol.webdav.xml.XmlFragments;
import dev.partwise.upload.body.BodyRequest;
import dev.partwise.upload.body.reader.BodyReader;
import dev.partwise.upload.folder.FileSaver;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.stereotype.Component;

/** LOCK and UNLOCK. */
@Component
final class LockMethods {
    /** Keeps a crashed client from blocking others for long. Running clients refresh their locks. */
    private static final long MAX_TIMEOUT_SECONDS = 3600;

    private static final Pattern SECONDS = Pattern.compile("(?i)Second-(\\d{1,9})\\s*(,.*)?");

    private final DiskView disk;
    private final Locks locks;
    private final FileSaver fileSaver;
    private final Preconditions preconditions;
    private final SyncMetadata syncMetadata;
    private final Limits limits;
    private final Clock clock;
    private final Database db;

    LockMethods(
            DiskView disk,
            Locks locks,
            FileSaver fileSaver,
            Preconditions preconditions,
            SyncMetadata syncMetadata,
            Settings settings,
            Clock clock,
            Database db) {
        this.db = db;
        this.clock = clock;
        this.syncMetadata = syncMetadata;
        this.disk = disk;
        this.locks = locks;
        this.fileSaver = fileSaver;
        this.preconditions = preconditions;
        this.limits = settings.limits();
    }

    void lock(DavRequest request, HttpServletResponse response) throws IOException {
        byte[] body = request.xml(limits);
        if (body.length == 0) {
            respond(request, db.write(request.owner(), () -> refresh(request)), 200, response);
            return;
        }
        LockInfo info = LockInfo.parse(body);
        boolean deep = request.depthOf(DavRequest.INFINITY, "0").equals(DavRequest.INFINITY);
        Lock lock = new Lock(newToken(), request.path(), deep, info.exclusive(), info.holder(), expiry(request));
        boolean created = isFree(request) && createEmpty(request, lock);
        db.write(request.owner(), () -> {
            if (!created) {
                preconditions.checkConditions(request);
            }
            locks.add(request.owner(), lock);
            return lock;
        });
        response.setHeader("Lock-Token", "<" + lock.token() + ">");
        respond(request, List.of(lock), created ? 201 : 200, response);
    }

    /** A UUID is too long: litmus allows 199 characters for an If header with two ETags, leaving 37 for a token. */
    private static String newToken() {
        return "opaquelocktoken:" + Ids.random(21);
    }

    private boolean isFree(DavRequest request) {
        return disk.find(request.owner(), request.path()).isEmpty();
    }

    /** Locking an unused name creates an empty file (RFC 4918, 7.3). False if another request took the name first. */
    private boolean createEmpty(DavRequest request, Lock lock) throws IOException {
        BodyRequest nothing = new BodyRequest(name -> null, null, 0, InputStream.nullInputStream());
        try {
            fileSaver.put(
                    request.caller(),
                    request.http(),
                    request.path(),
                    staging -> BodyReader.readFile(nothing, request.path(), limits, staging),
                    () -> {
                        if (!isFree(request)) {
                            throw Problem.of(409, "Another request is using this name. Try again.");
                        }
                        preconditions.checkConditions(request);
                        preconditions.checkAddOrRemove(request, request.path());
                        locks.checkRoom(request.owner(), lock);
                    });
            syncMetadata.saveSpelling(request.owner(), request.spelledPath());
            return true;
        } catch (Problem problem) {
            if (isFree(request)) {
                throw problem;
            }
            return false;
        }
    }

    private List<Lock> refresh(DavRequest request) {
        if (request.ifHeader().clauses().isEmpty() && request.lockToken().isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "LOCK needs a lockinfo as its body, or the token of a lock to refresh in an If header.");
        }
        preconditions.checkConditions(request);
        List<Lock> held = held(request, request.tokens());
        if (held.isEmpty()) {
            throw Problem.of(
                    412,
                    "No lock with that token is on " + Problem.quote(request.path())
                            + ". It may have expired. Request a new lock.");
        }
        return held.stream().map(lock -> locks.extend(lock, expiry(request))).toList();
    }

    void unlock(DavRequest request, HttpServletResponse response) {
        if (request.lockToken().isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem("The Lock-Token header is missing.");
        }
        db.write(request.owner(), () -> {
            preconditions.checkConditions(request);
            Lock lock = held(request, Set.of(request.lockToken())).stream()
                    .findFirst()
                    .orElseThrow(() ->
                            Problem.of(409, "No lock with that token is on " + Problem.quote(request.path()) + "."));
            locks.remove(lock);
            return lock;
        });
        response.setStatus(204);
    }

    private List<Lock> held(DavRequest request, Set<String> tokens) {
        return locks.above(request.owner(), request.path()).stream()
                .filter(lock -> lock.covers(request.path()) && tokens.contains(lock.token()))
                .toList();
    }

    /** The Timeout header is only a suggestion. A missing, invalid or long value gets the maximum. */
    private Instant expiry(DavRequest request) {
        Matcher timeout = SECONDS.matcher(requireNonNullElse(request.headers().getFirst("Timeout"), ""));
        long seconds = timeout.matches() ? Long.parseLong(timeout.group(1)) : 0;
        return clock.instant().plusSeconds(seconds == 0 ? MAX_TIMEOUT_SECONDS : Math.min(seconds, MAX_TIMEOUT_SECONDS));
    }

    private void respond(DavRequest request, List<Lock> granted, int status, HttpServletResponse response)
            throws IOException {
        boolean isFolder = disk.find(request.owner(), request.path())
                .filter(Item::isFolder)
                .isPresent();
        XmlFragments.send(
                response,
                status,
                "prop",
                LiveProperties.lockDiscovery(request.path(), isFolder, granted.stream(), request));
    }
}
