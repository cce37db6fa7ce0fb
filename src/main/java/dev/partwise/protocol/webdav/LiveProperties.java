package dev.partwise.protocol.webdav;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.tree.Item;
import dev.partwise.platform.io.Memory;
import dev.partwise.protocol.webdav.lock.Lock;
import dev.partwise.protocol.webdav.xml.XmlFragments;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.apache.tomcat.util.http.FastHttpDateFormat;

/** The properties that the server computes. Clients cannot store dead properties with these names. */
final class LiveProperties {
    static final QName LOCK_DISCOVERY = XmlFragments.dav("lockdiscovery");
    static final QName QUOTA_USED = XmlFragments.dav("quota-used-bytes");
    static final QName QUOTA_AVAILABLE = XmlFragments.dav("quota-available-bytes");

    static final QName CHECKSUMS = new QName("http://owncloud.org/ns", "checksums");

    /** ownCloud's way to set getlastmodified, in seconds since 1970. */
    static final QName SET_MODIFIED = XmlFragments.dav("lastmodified");

    static final Set<QName> NAMES = Stream.concat(
                    Stream.of(
                                    "resourcetype",
                                    "displayname",
                                    "creationdate",
                                    "getlastmodified",
                                    "getcontentlength",
                                    "getcontenttype",
                                    "getetag",
                                    "supportedlock")
                            .map(XmlFragments::dav),
                    Stream.of(LOCK_DISCOVERY, QUOTA_USED, QUOTA_AVAILABLE, CHECKSUMS, SET_MODIFIED))
            .collect(Collectors.toUnmodifiableSet());

    private static final String SUPPORTED_LOCKS =
            XmlFragments.element("lockentry", Lock.kind(true)) + XmlFragments.element("lockentry", Lock.kind(false));

    private final Map<QName, String> elements = new LinkedHashMap<>();

    private LiveProperties() {}

    /** Returns each property except the quota as a complete XML element. */
    static Map<QName, String> of(Item item, DeadProperties.Stored stored, Stream<Lock> locks, DavRequest request) {
        LiveProperties live = new LiveProperties();
        live.markup("resourcetype", item.isFolder() ? XmlFragments.element("collection", "") : "");
        live.text("displayname", stored.name(item));
        live.text("creationdate", item.entry().createdAt().truncatedTo(ChronoUnit.SECONDS));
        live.text(
                "getlastmodified",
                FastHttpDateFormat.formatDate(item.modifiedAt().toEpochMilli()));
        StoredFile file = item.file();
        if (file != null) {
            live.text("getcontentlength", file.size());
            live.text("getcontenttype", file.contentType());
            live.text("getetag", file.etag());
        }
        String checksums = stored.checksums(item);
        if (!checksums.isEmpty()) {
            live.elements.put(
                    CHECKSUMS,
                    "<oc:checksums xmlns:oc=\"" + CHECKSUMS.getNamespaceURI() + "\"><oc:checksum>" + checksums
                            + "</oc:checksum></oc:checksums>");
        }
        live.markup("supportedlock", SUPPORTED_LOCKS);
        live.elements.put(LOCK_DISCOVERY, lockDiscovery(item.path(), item.isFolder(), locks, request));
        return live.elements;
    }

    /** Returns the lockdiscovery element for the locks that cover the path. */
    static String lockDiscovery(String path, boolean isFolder, Stream<Lock> locks, DavRequest request) {
        return XmlFragments.element(
                LOCK_DISCOVERY.getLocalPart(),
                locks.filter(lock -> lock.covers(path))
                        .map(lock -> {
                            String markup = lock.markup(request.href(
                                    lock.path(), isFolder || !lock.path().equals(path)));
                            Memory.current().reserveAtMost((long) markup.length() * Memory.COPIES);
                            return markup;
                        })
                        .collect(Collectors.joining()));
    }

    private void markup(String name, String markup) {
        elements.put(XmlFragments.dav(name), XmlFragments.element(name, markup));
    }

    private void text(String name, Object value) {
        elements.put(XmlFragments.dav(name), XmlFragments.text(name, value));
    }
}
