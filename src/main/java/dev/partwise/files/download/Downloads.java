package dev.partwise.files.download;

import dev.partwise.files.activity.DownloadLog;
import dev.partwise.files.catalog.BlobPins;
import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.tomcat.Sendfile;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.IOSupplier;
import org.springframework.stereotype.Component;

/** Sends a stored file: ranges, conditions, and headers that keep uploaded content from running on our origin. */
@Component
public final class Downloads {
    static final String SANDBOX = "sandbox; default-src 'none'; style-src 'unsafe-inline'";

    /** Below this size a plain copy is as quick. */
    private static final long SENDFILE_FROM = 64 * 1024;

    /** Longer downloads pin their blob, because reading from S3 may have to resume with a new request. */
    private static final long PIN_FROM = 4 << 20;

    /** The memory for reading from disk or S3, and for decrypting. */
    private static final int READING = 64 * 1024;

    private final FileContents contents;
    private final BlobPins blobPins;
    private final DownloadLog downloadLog;

    Downloads(FileContents contents, BlobPins blobPins, DownloadLog downloadLog) {
        this.downloadLog = downloadLog;
        this.blobPins = blobPins;
        this.contents = contents;
    }

    public void send(StoredFile file, HttpServletRequest request, HttpServletResponse response) throws IOException {
        send(file, DownloadOptions.SAVED, request, response);
    }

    public void send(
            StoredFile file, DownloadOptions downloadOptions, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        send(file, downloadOptions, Conditions.fixed(file.sha256(), file.createdAt()), request, response);
    }

    public void send(
            StoredFile file,
            DownloadOptions downloadOptions,
            Conditions conditions,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        if (isNotModified(downloadOptions, conditions, request, response)) {
            return;
        }
        ByteRange range = describe(
                file.filename(), file.contentType(), file.size(), downloadOptions, conditions, request, response);
        response.setHeader(
                "Repr-Digest",
                "sha-256=:" + Base64.getEncoder().encodeToString(HexFormat.of().parseHex(file.sha256())) + ":");
        sendBytes(file, range, request, response);
    }

    /** Records the download and writes the body, for a protocol that has set its own headers. */
    public void sendBytes(StoredFile file, ByteRange range, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        if (range.length() < file.size()) {
            downloadLog.addPart(request, file);
        } else {
            downloadLog.add(request, file);
        }
        if (!request.getMethod().equals("HEAD") && !trySendfile(file, range.start(), range.length(), request)) {
            Memory.current().reserve(READING);
            try (BlobPins.Pin pin = range.length() < PIN_FROM ? null : blobPins.pin(List.of(file));
                    InputStream in = contents.open(file, range.start(), range.length())) {
                in.transferTo(response.getOutputStream());
            }
        }
    }

    /** The source is not opened if the response is a 304. */
    public void send(
            IOSupplier<Rendition> source,
            DownloadOptions downloadOptions,
            Conditions conditions,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        if (isNotModified(downloadOptions, conditions, request, response)) {
            return;
        }
        try (Rendition rendition = source.get()) {
            ByteRange range = describe(
                    rendition.filename(),
                    rendition.contentType(),
                    rendition.size(),
                    downloadOptions,
                    conditions,
                    request,
                    response);
            if (!request.getMethod().equals("HEAD")) {
                rendition.bytes().skipNBytes(range.start());
                IOUtils.copyLarge(rendition.bytes(), response.getOutputStream(), 0, range.length());
            }
        }
    }

    private static boolean isNotModified(
            DownloadOptions downloadOptions,
            Conditions conditions,
            HttpServletRequest request,
            HttpServletResponse response) {
        downloadOptions.apply(response);
        response.setHeader("Accept-Ranges", "bytes");
        return conditions.answer(request, response);
    }

    /** Sets the content headers, and returns the range to send. */
    private static ByteRange describe(
            String filename,
            String contentType,
            long size,
            DownloadOptions downloadOptions,
            Conditions conditions,
            HttpServletRequest request,
            HttpServletResponse response) {
        ByteRange range = conditions.wantsRange(request) ? ByteRange.parse(request.getHeader("Range"), size) : null;
        if (range == null) {
            response.setContentLengthLong(size);
        } else {
            range.describe(response, size);
        }
        response.setContentType(downloadOptions.label(contentType));
        response.setHeader(
                "Content-Disposition",
                Disposition.of(downloadOptions.shows(contentType) ? "inline" : "attachment", filename, request));
        return range == null ? new ByteRange(0, size) : range;
    }

    /** Sets the security and cache headers that every response with uploaded content needs. */
    public static void sandbox(HttpServletResponse response) {
        response.setHeader("X-Content-Type-Options", "nosniff");
        response.setHeader("Content-Security-Policy", SANDBOX);
        response.setHeader("Cache-Control", "private, no-cache");
    }

    private boolean trySendfile(StoredFile file, long start, long length, HttpServletRequest request) {
        if (length < SENDFILE_FROM || !Sendfile.isSupported(request)) {
            return false;
        }
        Optional<Path> local = contents.localFile(file);
        local.ifPresent(path -> Sendfile.send(request, path, start, length));
        return local.isPresent();
    }
}
