package dev.partwise.protocol.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.download.Conditions;
import dev.partwise.files.download.DownloadOptions;
import dev.partwise.files.download.Downloads;
import dev.partwise.files.tree.DiskView;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.BodyRequest;
import dev.partwise.upload.body.Checksum;
import dev.partwise.upload.body.StatedTimes;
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
import org.springframework.stereotype.Component;

/** GET, HEAD and PUT. */
@Component
final class ContentMethods {

    private final DiskView disk;
    private final Tree tree;
    private final Downloads downloads;
    private final FileSaver fileSaver;
    private final SyncMetadata syncMetadata;
    private final Preconditions preconditions;
    private final Limits limits;

    ContentMethods(
            DiskView disk,
            Tree tree,
            Downloads downloads,
            FileSaver fileSaver,
            SyncMetadata syncMetadata,
            Preconditions preconditions,
            Settings settings) {
        this.disk = disk;
        this.tree = tree;
        this.downloads = downloads;
        this.fileSaver = fileSaver;
        this.syncMetadata = syncMetadata;
        this.preconditions = preconditions;
        this.limits = settings.limits();
    }

    void get(DavRequest request, HttpServletResponse response) throws IOException {
        Item item = request.find(disk);
        preconditions.checkIf(request);
        StoredFile file = item.file();
        if (file == null) {
            // Office uses HEAD to find out whether a folder exists.
            byte[] note = ("This is a WebDAV folder. Mount its URL, or open "
                            + request.caller().spaceUrl() + "/browse.\n")
                    .getBytes(UTF_8);
            Downloads.sandbox(response);
            response.setContentType("text/plain;charset=UTF-8");
            response.getOutputStream().write(note);
            return;
        }
        Instant modified = item.modifiedAt();
        // A stated time can go backwards or repeat, so only the ETag validates such a file.
        downloads.send(
                file.at(item.path()),
                DownloadOptions.SAVED,
                new Conditions(
                        file.etag(),
                        modified,
                        time -> file.statedTime() == null && tree.isOnlyAtPathSince(request.owner(), item, time)),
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
        Instant stated = StatedTimes.ofSeconds(StatedTimes.HEADER, http.getHeader(StatedTimes.HEADER));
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
                staging -> StatedTimes.apply(BodyReader.readFile(body, request.path(), limits, staging), stated),
                () -> checkPut(request, mayReplace));
        StoredFile file = requireNonNull(saved.result().upload()).files().get(0);
        List<Checksum> checksums = new ArrayList<>(Checksum.fromHeaders(body::header, "the body"));
        checksums.removeIf(checksum -> !isPlain(body) && !checksum.coversDecodedContent());
        if (addsMd5) {
            checksums.add(new Checksum(Checksum.OWNCLOUD, "MD5", HexFormat.of().formatHex(md5.digest())));
        }
        syncMetadata.saveChecksums(request.owner(), file, checksums);
        if (!saved.replaced()) {
            syncMetadata.saveSpelling(request.owner(), request.spelledPath());
        }
        if (stated != null) {
            response.setHeader(StatedTimes.HEADER, "accepted");
        }
        response.setHeader("ETag", file.etag());
        response.setStatus(saved.replaced() ? 204 : 201);
    }

    private static boolean isPlain(BodyRequest body) {
        return ContentCodings.parse(body.header("Content-Encoding")).isEmpty();
    }

    private void checkPut(DavRequest request, boolean mayReplace) {
        boolean replaces = disk.find(request.owner(), request.path()).isPresent();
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
}
