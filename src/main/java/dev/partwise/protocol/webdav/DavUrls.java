package dev.partwise.protocol.webdav;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.http.DavMount;
import dev.partwise.platform.http.PublicUrl;
import dev.partwise.platform.http.SpacePath;
import dev.partwise.platform.text.Charsets;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.platform.text.Percent;
import jakarta.servlet.http.HttpServletRequest;
import java.net.URL;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.springframework.web.util.UriUtils;

/**
 * Converts between paths in the tree and the URLs that one client uses for them.
 *
 * @param prefix the path of the server's public URL: empty, or starting with a slash
 * @param mount the path of the top folder below the prefix
 * @param hosts the host names that the client may use for this server, in lower case and without ports
 */
record DavUrls(String prefix, String mount, Set<String> hosts) {

    private static final Pattern URL = Pattern.compile(
            "(?is)(?:https?://(?:[^/?@]*+@)?+(?<host>\\[[^\\]/]*+]|[^/?:]*+)[^/?]*+)?+(?<path>[^?]*+).*+");

    static DavUrls of(HttpServletRequest request, PublicUrl publicUrl) {
        return new DavUrls(
                publicUrl.prefix(request),
                SpacePath.prefix(request) + DavMount.PATH,
                Stream.of(publicUrl.of(request), "http://" + request.getHeader("Host"))
                        .map(url -> host(split(url)))
                        .collect(Collectors.toSet()));
    }

    /** Returns a URL without scheme and host, which a proxy may have hidden. */
    String href(String path, boolean folder) {
        return prefix + mount + "/"
                + Stream.of(path.split("/", -1))
                        .map(name -> UriUtils.encode(name, UTF_8))
                        .collect(Collectors.joining("/"))
                + (folder && !path.isEmpty() ? "/" : "");
    }

    /**
     * Returns the path for a URL in a header, or empty if it is outside the tree. Scheme and port are not compared, and
     * the prefix may be missing, since proxies rewrite some of these and not others.
     */
    Optional<String> path(String reference) {
        return spelledPath(reference).map(FilePaths::exact);
    }

    /** As {@link #path}, but with the names in the client's own normalization form. */
    Optional<String> spelledPath(String reference) {
        // Tomcat gives a header's bytes as ISO-8859-1.
        Matcher url = split(Charsets.guess(reference.getBytes(ISO_8859_1), null));
        if (url.group("host") != null && !hosts.contains(host(url))) {
            return Optional.empty();
        }
        String path = Percent.decode(url.group("path")) + "/";
        return Stream.of(Percent.decode(prefix) + mount + "/", mount + "/")
                .filter(path::startsWith)
                .findFirst()
                .map(top -> withoutEmptyNames(path.substring(top.length())));
    }

    static String withoutEmptyNames(String path) {
        return String.join("/", StringUtils.split(path, '/'));
    }

    private static Matcher split(String reference) {
        Matcher url = URL.matcher(reference.strip());
        if (!url.matches()) {
            throw new IllegalStateException("Every text has a path");
        }
        return url;
    }

    private static String host(Matcher url) {
        return requireNonNullElse(url.group("host"), "").toLowerCase(Locale.ROOT);
    }
}
