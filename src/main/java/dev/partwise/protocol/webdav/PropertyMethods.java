package dev.partwise.protocol.webdav;

import dev.partwise.accounts.space.Quotas;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.quota.StorageLimit;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.files.tree.DiskView;
import dev.partwise.files.tree.Entry;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Listing;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.http.SpacePath;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.protocol.webdav.lock.Lock;
import dev.partwise.protocol.webdav.lock.Locks;
import dev.partwise.protocol.webdav.xml.MultiStatus;
import dev.partwise.protocol.webdav.xml.Propfind;
import dev.partwise.protocol.webdav.xml.Proppatch;
import dev.partwise.protocol.webdav.xml.XmlFragments;
import dev.partwise.upload.body.StatedTimes;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import javax.xml.namespace.QName;
import org.apache.tomcat.util.http.FastHttpDateFormat;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** PROPFIND and PROPPATCH. */
@Component
final class PropertyMethods {
    private static final QName WINDOWS_MODIFIED = new QName("urn:schemas-microsoft-com:", "Win32LastModifiedTime");

    private final DiskView disk;
    private final Listing listing;
    private final Locks locks;
    private final DeadProperties dead;
    private final Preconditions preconditions;
    private final StorageLimits storageLimits;
    private final Quotas quotas;
    private final Limits limits;
    private final Database db;
    private final FileCatalog files;

    PropertyMethods(
            DiskView disk,
            Listing listing,
            Locks locks,
            DeadProperties dead,
            Preconditions preconditions,
            StorageLimits storageLimits,
            Quotas quotas,
            Settings settings,
            Database db,
            FileCatalog files) {
        this.files = files;
        this.db = db;
        this.disk = disk;
        this.listing = listing;
        this.locks = locks;
        this.dead = dead;
        this.preconditions = preconditions;
        this.storageLimits = storageLimits;
        this.quotas = quotas;
        this.limits = settings.limits();
    }

    void find(DavRequest request, HttpServletResponse response) throws IOException {
        Propfind propfind = Propfind.parse(request.xml(limits));
        Item item = request.find(disk);
        String depth = request.depthOf(
                item.isFolder() ? DavRequest.INFINITY : "0", item.isFolder() ? "0" : DavRequest.INFINITY, "1");
        if (depth.equals(DavRequest.INFINITY)) {
            XmlFragments.send(
                    response,
                    403,
                    "error",
                    XmlFragments.element("propfind-finite-depth", "") + "<!-- Send Depth: 0 or Depth: 1. -->");
            return;
        }
        preconditions.checkConditions(request);
        boolean withChildren = item.isFolder() && depth.equals("1");
        List<Lock> nearbyLocks = List.of();
        if (propfind.wants(LiveProperties.LOCK_DISCOVERY)) {
            nearbyLocks = withChildren
                    ? locks.around(request.owner(), item.path())
                    : locks.above(request.owner(), item.path());
        }
        PropfindWriter writer =
                new PropfindWriter(request, item.entry(), propfind, nearbyLocks, new MultiStatus(response));
        writer.accept(List.of(item));
        if (withChildren) {
            listing.forEachChild(item, children -> writer.accept(disk.show(children)));
        }
        writer.multiStatus.end();
    }

    /** Shows the site's root as a folder that contains /dav. Windows walks down to a mount from the root. */
    void findAtRoot(DavRequest request, HttpServletResponse response) throws IOException {
        Propfind propfind = Propfind.parse(request.xml(limits));
        MultiStatus.Properties folder = propfind.answer(Map.of(
                XmlFragments.dav("resourcetype"),
                XmlFragments.element("resourcetype", XmlFragments.element("collection", ""))));
        MultiStatus multiStatus = new MultiStatus(response);
        multiStatus.add(request.urls().prefix() + SpacePath.prefix(request.http()) + "/", folder);
        if (!request.depth().equals("0")) {
            multiStatus.add(request.urls().href("", true), folder);
        }
        multiStatus.end();
    }

    /** Writes a PROPFIND response, one batch of items at a time. */
    private final class PropfindWriter implements Listing.Batches {
        private final DavRequest request;
        private final Entry own;
        private final Propfind propfind;
        private final List<Lock> nearbyLocks;
        private final MultiStatus multiStatus;
        private final Map<QName, String> quota = new LinkedHashMap<>();

        PropfindWriter(
                DavRequest request, Entry own, Propfind propfind, List<Lock> nearbyLocks, MultiStatus multiStatus) {
            this.own = own;
            this.request = request;
            this.propfind = propfind;
            this.nearbyLocks = nearbyLocks;
            this.multiStatus = multiStatus;
            // The quota is not part of allprop (RFC 4331).
            if (propfind.kind() == Propfind.Kind.PROPNAME || propfind.named().contains(LiveProperties.QUOTA_USED)) {
                addQuota(LiveProperties.QUOTA_USED, quotas.used(request.owner()));
            }
            if (propfind.kind() == Propfind.Kind.PROPNAME
                    || propfind.named().contains(LiveProperties.QUOTA_AVAILABLE)) {
                addQuota(
                        LiveProperties.QUOTA_AVAILABLE,
                        storageLimits.room(request.caller().sender()).bytes());
            }
        }

        private void addQuota(QName name, long bytes) {
            if (bytes != StorageLimit.Room.ENDLESS.bytes()) {
                quota.put(name, XmlFragments.text(name.getLocalPart(), bytes));
            }
        }

        @Override
        public void accept(List<Item> items) throws IOException {
            Map<Long, DeadProperties.Stored> rows = dead.of(items);
            boolean wantsDead =
                    propfind.kind() != Propfind.Kind.PROP || !LiveProperties.NAMES.containsAll(propfind.named());
            for (Item item : items) {
                try (Memory.Scope scope = Memory.current().scope()) {
                    DeadProperties.Stored stored =
                            rows.getOrDefault(item.entry().id(), DeadProperties.Stored.NOTHING);
                    Map<QName, String> has = LiveProperties.of(item, stored, nearbyLocks.stream(), request);
                    if (item.isFolder()) {
                        has.putAll(quota);
                    }
                    if (wantsDead) {
                        has.putAll(dead.properties(item.entry(), stored));
                    }
                    multiStatus.add(
                            item.entry().id() == own.id()
                                    ? request.href(request.path(), item.isFolder())
                                    : request.childHref(stored.name(item), item.isFolder()),
                            propfind.answer(has));
                }
            }
        }
    }

    void patch(DavRequest request, HttpServletResponse response) throws IOException {
        Proppatch patch = Proppatch.parse(request.xml(limits));
        Patched patched = db.write(request.owner(), () -> apply(request, patch));
        MultiStatus.Properties statuses = new MultiStatus.Properties();
        patch.changes().keySet().forEach(name -> statuses.add(patched.statusOf(name), XmlFragments.empty(name)));
        MultiStatus multiStatus = new MultiStatus(response);
        multiStatus.add(request.href(patched.item().path(), patched.item().isFolder()), statuses, patched.reason());
        multiStatus.end();
    }

    /** A PROPPATCH is atomic. If it fails, the properties at fault get the status, and the others get 424. */
    private record Patched(Item item, int status, Predicate<QName> atFault, String reason) {
        int statusOf(QName name) {
            return status == 200 || atFault.test(name) ? status : 424;
        }
    }

    private Patched apply(DavRequest request, Proppatch patch) {
        Item item = request.find(disk);
        preconditions.checkConditions(request);
        // Office sends these without the token of its own lock.
        if (!patch.isWindowsBookkeeping()) {
            preconditions.checkEditable(request, item.path());
        }
        if (item.entry().isTop()) {
            return new Patched(item, 403, name -> true, "The top folder has no properties that can be set.");
        }
        Map<QName, String> own = new LinkedHashMap<>(patch.changes());
        Instant modified = null;
        // rclone sets a file's time this way, and repeats its checksum, which ownCloud would otherwise forget.
        if (!item.isFolder()) {
            own.remove(LiveProperties.SET_MODIFIED);
            modified = statedTime(patch);
            if (own.containsKey(LiveProperties.CHECKSUMS)
                    && hasChecksums(item, patch.texts().getOrDefault(LiveProperties.CHECKSUMS, ""))) {
                own.remove(LiveProperties.CHECKSUMS);
            }
        }
        if (!Collections.disjoint(own.keySet(), LiveProperties.NAMES)) {
            return new Patched(
                    item,
                    403,
                    name -> own.containsKey(name) && LiveProperties.NAMES.contains(name),
                    "That property is set by the server and cannot be changed.");
        }
        Optional<String> noRoom = dead.change(request.owner(), item.entry(), own);
        if (noRoom.isEmpty() && modified != null) {
            files.setStatedTime(item.shownFile(), modified);
        }
        return noRoom.map(full -> new Patched(
                        item, 507, name -> !"".equals(patch.changes().get(name)), full))
                .orElse(new Patched(item, 200, name -> false, ""));
    }

    private boolean hasChecksums(Item file, String listed) {
        return !listed.isEmpty()
                && List.of(dead.of(file).checksums(file).split(" ", -1)).containsAll(List.of(listed.split("\\s+", -1)));
    }

    /** Windows gives the time as an HTTP date. That one is also kept as a dead property, and ignored if it is none. */
    private static @Nullable Instant statedTime(Proppatch patch) {
        Instant seconds = StatedTimes.ofSeconds("lastmodified", patch.texts().get(LiveProperties.SET_MODIFIED));
        long windows = FastHttpDateFormat.parseDate(patch.texts().getOrDefault(WINDOWS_MODIFIED, ""));
        return seconds == null && windows >= 0 ? Instant.ofEpochMilli(windows) : seconds;
    }
}
