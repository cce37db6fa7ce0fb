package dev.partwise.protocol.webdav;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.tree.DiskView;
import dev.partwise.files.tree.Item;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.platform.text.Percent;
import dev.partwise.protocol.webdav.lock.IfHeader;
import dev.partwise.protocol.webdav.xml.XmlBody;
import dev.partwise.upload.body.RequestInput;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;
import org.springframework.http.HttpHeaders;

/**
 * A WebDAV request for one path. Its headers are copied, since checks run on the database's writer threads.
 *
 * @param spelledPath the path before NFC normalization. Clients recognize a response's URLs only in this spelling
 * @param depth the Depth header in lower case, or ""
 * @param lockToken the Lock-Token header without its brackets, or ""
 */
record DavRequest(
        Caller caller,
        String path,
        String spelledPath,
        DavUrls urls,
        String depth,
        String lockToken,
        IfHeader ifHeader,
        HttpHeaders headers,
        HttpServletRequest http) {
    static final String INFINITY = "infinity";

    static DavRequest of(Caller caller, HttpServletRequest request, DavUrls urls) {
        HttpHeaders headers = new HttpHeaders();
        for (String name : Collections.list(request.getHeaderNames())) {
            headers.put(name, Collections.list(request.getHeaders(name)));
        }
        String depth = requireNonNullElse(headers.getFirst("Depth"), "").toLowerCase(Locale.ROOT);
        return new DavRequest(
                caller,
                path(request),
                spelledPath(request),
                urls,
                // Microsoft's clients may add ",noroot".
                depth.replaceFirst(",\\s*noroot$", ""),
                // Some of them leave out the brackets.
                StringUtils.strip(requireNonNullElse(headers.getFirst("Lock-Token"), ""), "<>"),
                IfHeader.parse(String.join(" ", headers.getOrEmpty("If"))),
                headers,
                request);
    }

    /** For a request that only reads, an invalid name is reported as not found. */
    private static String path(HttpServletRequest request) {
        try {
            return FilePaths.exactOfRoute(request, 1);
        } catch (Problem impossible) {
            throw request.getMethod().matches("GET|HEAD|PROPFIND")
                    ? ErrorCode.NOT_FOUND.problem(impossible.detail())
                    : impossible;
        }
    }

    private static String spelledPath(HttpServletRequest request) {
        String[] parts = request.getRequestURI()
                .substring(request.getContextPath().length())
                .split("/", 3);
        return parts.length < 3 ? "" : DavUrls.withoutEmptyNames(Percent.decode(parts[2]));
    }

    String owner() {
        return caller.owner();
    }

    Item find(DiskView disk) {
        return disk.find(owner(), path)
                .orElseThrow(() ->
                        ErrorCode.NOT_FOUND.problem("There is no file or folder at " + Problem.quote(path) + "."));
    }

    /** Returns the URL of a path. The request's own path and its ancestors are spelled as the client sent them. */
    String href(String other, boolean folder) {
        boolean onTheWay = !other.isEmpty() && (path + "/").startsWith(other + "/");
        int names = StringUtils.countMatches(other, '/') + 1;
        return urls.href(onTheWay ? String.join("/", Arrays.copyOf(spelledPath.split("/", -1), names)) : other, folder);
    }

    /** Returns the URL of a child of the requested folder. */
    String childHref(String name, boolean folder) {
        return urls.href(FilePaths.join(spelledPath, name), folder);
    }

    /** Returns the depth, which must be one of those allowed. The first is the default. */
    String depthOf(String... allowed) {
        if (!depth.isEmpty() && !List.of(allowed).contains(depth)) {
            throw ErrorCode.INVALID_REQUEST.problem("Depth is " + Problem.quote(depth) + ", but here it can only be "
                    + String.join(" or ", allowed) + ".");
        }
        return depth.isEmpty() ? allowed[0] : depth;
    }

    /** Returns the lock tokens that the client submitted. Word puts its token in Lock-Token. */
    Set<String> tokens() {
        Set<String> tokens = new HashSet<>(ifHeader.tokens());
        tokens.add(lockToken);
        return tokens;
    }

    byte[] xml(Limits limits) throws IOException {
        return XmlBody.read(new RequestInput(http.getInputStream(), limits));
    }
}
