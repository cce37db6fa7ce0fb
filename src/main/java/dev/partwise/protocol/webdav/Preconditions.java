package dev.partwise.protocol.webdav;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.tree.DiskView;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.ETags;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.protocol.webdav.lock.IfHeader;
import dev.partwise.protocol.webdav.lock.Lock;
import dev.partwise.protocol.webdav.lock.Locks;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.tomcat.util.http.FastHttpDateFormat;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.stereotype.Component;

/** Checks conditional headers and locks. A check is safe from races only inside the change's own transaction. */
@Component
final class Preconditions {
    private final DiskView disk;
    private final Locks locks;
    private final Tree tree;

    Preconditions(DiskView disk, Locks locks, Tree tree) {
        this.tree = tree;
        this.disk = disk;
        this.locks = locks;
    }

    /** Checks the HTTP conditions and the If header. COPY and MOVE also pass their destination. */
    void checkConditions(DavRequest request, String... otherPaths) {
        HttpHeaders headers = request.headers();
        if (Stream.of("If-Match", "If-None-Match", "If-Unmodified-Since").anyMatch(headers::containsHeader)) {
            checkHttp(headers, disk.find(request.owner(), request.path()).orElse(null));
        }
        checkIf(request, otherPaths);
    }

    private void checkHttp(HttpHeaders headers, @Nullable Item item) {
        long since = FastHttpDateFormat.parseDate(requireNonNullElse(headers.getFirst("If-Unmodified-Since"), ""));
        if (headers.containsHeader("If-Match")) {
            if (item == null || !ETags.matchStrongly(String.join(",", headers.getOrEmpty("If-Match")), etag(item))) {
                throw Problem.of(412, "The resource at this path does not match If-Match. Nothing was changed.");
            }
        } else if (item != null && since >= 0 && isModifiedSince(item, since)) {
            throw Problem.of(412, "The file has changed since the time in If-Unmodified-Since. Nothing was changed.");
        }
        if (item != null && ETags.matchWeakly(String.join(",", headers.getOrEmpty("If-None-Match")), etag(item))) {
            throw Problem.of(412, "The resource at this path matches If-None-Match. Nothing was changed.");
        }
    }

    /** An item's own time can be earlier than that of what was at its path before, so its arrival there counts too. */
    private boolean isModifiedSince(Item item, long millis) {
        long modified = item.modifiedAt().getEpochSecond();
        return modified > millis / 1000
                || (modified < millis / 1000 && !item.isFolder() && tree.hasArrivedSince(item, millis));
    }

    private static String etag(Item item) {
        return item.isFolder() ? "" : item.shownFile().etag();
    }

    void checkIf(DavRequest request, String... otherPaths) {
        if (!request.ifHeader()
                .holds(url -> url.isEmpty()
                        ? ownState(request, otherPaths)
                        : request.urls()
                                .path(url)
                                .map(path -> state(
                                        request,
                                        path,
                                        locks.above(request.owner(), path).stream()
                                                .filter(lock -> lock.covers(path))))
                                .orElse(IfHeader.State.NONE))) {
            throw Problem.of(
                    412,
                    "The If header does not match: its lock has expired, or the file has changed. Nothing was changed.");
        }
    }

    /** Clients omit the URL for a lock on the destination, the parent or a descendant, so those locks count too. */
    private IfHeader.State ownState(DavRequest request, String... otherPaths) {
        return state(
                request,
                request.path(),
                Stream.concat(Stream.of(request.path()), Stream.of(otherPaths))
                        .flatMap(path -> locks.around(request.owner(), path).stream()));
    }

    private IfHeader.State state(DavRequest request, String path, Stream<Lock> on) {
        return new IfHeader.State(
                disk.find(request.owner(), path).map(Preconditions::etag).orElse(""),
                on.map(Lock::token).collect(Collectors.toSet()));
    }

    /** Checks the locks for changing the content or the properties at the path. */
    void checkEditable(DavRequest request, String path) {
        checkUnlocked(locks.above(request.owner(), path), path, request.tokens());
    }

    /** Checks the locks for adding the path to its folder, or for removing it with everything below it. */
    void checkAddOrRemove(DavRequest request, String path) {
        List<Lock> around = locks.around(request.owner(), path);
        Set<String> tokens = request.tokens();
        checkUnlocked(around, FilePaths.parentOf(path), tokens);
        checkUnlocked(around, path, tokens);
        for (Lock lock : around) {
            if (Lock.isBelow(lock.path(), path) && !tokens.contains(lock.token())) {
                checkUnlocked(around, lock.path(), tokens);
            }
        }
    }

    /** If several locks cover a path they are all shared, so the token of any one is enough. */
    private static void checkUnlocked(List<Lock> locks, String path, Set<String> tokens) {
        List<Lock> on = locks.stream().filter(lock -> lock.covers(path)).toList();
        if (!on.isEmpty() && on.stream().map(Lock::token).noneMatch(tokens::contains)) {
            throw Locks.refusal(on.get(0));
        }
    }
}
