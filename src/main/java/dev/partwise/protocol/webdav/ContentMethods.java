package dev.partwise.protocol.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.download.Conditions;
import dev.partwise.files.download.DownloadOptions;
import dev.partwise.files.download.Downloads;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.BodyRequest;
import dev.partwise.upload.body.Checksum;
import dev.partwise.upload.body.codec.ContentCodings;
import dev.partwise.upload.body.reader.BodyReader;
import dev.partwise.upload.folder.FileSaver;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** GET, HEAD and PUT. */
@Component
final class ContentMethods {
    /** ownCloud's header for the modification time in epoch seconds. rclone and other sync clients send it. */
    private static final String MTIME_HEADER = "X-OC-Mtime";

    private final Tree tree;
    private final FileCatalog files;
    private final Downloads downloads;
    private final FileSaver fileSaver;
    private final DeadProperties dead;
    private final SyncMetadata syncMetadata;
    private final Preconditions preconditions;
    private final Limits limits;

    ContentMethods(
            Tree tree,
            FileCatalog files,
            Downloads downloads,
            FileSaver fileSaver,
            DeadProperties dead,
            SyncMetadata syncMetadata,
            Preconditions preconditions,
            Settings settings) {
        this.tree = tree;
        this.files = files;
        this.downloads = downloads;
        this.fileSaver = fileSaver;
        this.dead = dead;
        this.syncMetadata = syncMetadata;
        this.preconditions = preconditions;
        this.limits = settings.limits();
    }

    void get(DavRequest request, HttpServletResponse response) throws IOException {
        Item item = request.find(tree);
        preconditions.checkIf(request);
        StoredFile file = item.file();
        if (file == null) {
            // Office uses HEAD to find out whether a folder exists.
            byte[] note = ("This is a WebDAV folder. Mount its URL, or open "
                            + request.caller().baseUrl() + "/browse.\n")
                    .getBytes(UTF_8);
            Downloads.sandbox(response);
            response.setContentType("text/plain;charset=UTF-8");
            response.getOutputStream().write(note);
            return;
        }
        Instant modified = dead.modified(item);
        downloads.send(
                file.at(item.path()),
                DownloadOptions.SAVED,
                new Conditions(
                        file.etag(),
                        modified,
                        time -> modified.equals(file.createdAt())
                                && files.isOnlyAtPathSince(request.owner(), file, time)),
                request.http(),
                response);
    }

    void put(DavRequest request, HttpServletResponse response) throws IOException {
        HttpServletRequest http = request.http();
        if (request.path().isEmpty() || http.getRequestURI().endsWith("/")) {
            throw Problem.of(405, "The URL names no file. To create a folder, use MKCOL.");
        }
        if (request.headers().containsHeader("Content-Range")) {
            throw ErrorCode.INVALID_REQUEST.problem("PUT stores whole files only. Remove Content-Range.");
        }
        Instant stated = parseEpochSeconds(MTIME_HEADER, http.getHeader(MTIME_HEADER));
        boolean mayReplace = Credential.of(http).scopes().contains("all");
        BodyRequest sent = ExpectedLengthBody.of(http);
        // rclone sends a file's SHA-1 but compares its MD5, which ownCloud computes itself.
        boolean addsMd5 = sent.header(Checksum.OWNCLOUD) != null && isPlain(sent);
        MessageDigest md5 = DigestUtils.getMd5Digest();
        BodyRequest body = addsMd5
                ? new BodyRequest(sent.headers(), null, sent.length(), new DigestInputStream(sent.content(), md5))
                : sent;
        FileSaver.Saved saved = fileSaver.put(
                request.caller(),
                http,
                request.path(),
                staging -> BodyReader.readFile(body, request.path(), limits, staging),
                () -> checkPut(request, mayReplace));
        StoredFile file = requireNonNull(saved.result().upload()).files().get(0);
        List<Checksum> checksums = new ArrayList<>(Checksum.fromHeaders(body::header, "the body"));
        checksums.removeIf(checksum -> !isPlain(body) && !checksum.coversDecodedContent());
        if (addsMd5) {
            checksums.add(new Checksum(Checksum.OWNCLOUD, "MD5", HexFormat.of().formatHex(md5.digest())));
        }
        syncMetadata.saveContentMetadata(request.owner(), file, stated, checksums);
        if (!saved.replaced()) {
            syncMetadata.saveSpelling(request.owner(), request.spelledPath());
        }
        if (stated != null) {
            response.setHeader(MTIME_HEADER, "accepted");
        }
        response.setHeader("ETag", file.etag());
        response.setStatus(saved.replaced() ? 204 : 201);
    }

    private static boolean isPlain(BodyRequest body) {
        return ContentCodings.parse(body.header("Content-Encoding")).isEmpty();
    }

    private void checkPut(DavRequest request, boolean mayReplace) {
        boolean replaces = tree.find(request.owner(), request.path()).isPresent();
        if (replaces && !mayReplace) {
            throw ErrorCode.FORBIDDEN.problem("There is a file at " + Problem.quote(request.path())
                    + ", and only a token with the scope all can replace it.");
        }
        preconditions.checkConditions(request);
        if (replaces) {
            preconditions.checkEditable(request, request.path());
        } else {
            preconditions.checkAddOrRemove(request, request.path());
        }
    }

    static @Nullable Instant parseEpochSeconds(String name, @Nullable String header) {
        if (header != null && !header.matches("-?\\d{1,10}(\\.\\d+)?")) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    name + " is " + Problem.quote(header) + ", but must be the seconds since 1970.");
        }
        return header == null ? null : Instant.ofEpochSecond(Long.parseLong(header.replaceFirst("\\..*", "")));
    }
}
