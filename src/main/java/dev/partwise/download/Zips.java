package dev.partwise.download;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.partwise.catalog.Contents;
import dev.partwise.catalog.Holds;
import dev.partwise.catalog.StoredFile;
import dev.partwise.catalog.Upload;
import dev.partwise.catalog.UploadCatalog;
import dev.partwise.io.BlockOutput;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Streams an upload, or a list of files, as a zip. The same files always give the same bytes, so a download can be resumed. */
@Component
public final class Zips {
    private final Contents contents;
    private final UploadCatalog uploads;
    private final Holds holds;
    private final Cache<String, Long> lengths =
            Caffeine.newBuilder().maximumSize(1000).build();

    Zips(Contents contents, UploadCatalog uploads, Holds holds) {
        this.uploads = uploads;
        this.holds = holds;
        this.contents = contents;
    }

    public void send(Upload upload, HttpServletRequest request, HttpServletResponse response) throws IOException {
        Optional<Instant> changed = uploads.changedAt(upload);
        // An upload's files can only become fewer, or be moved.
        String etag = "\"zip2-" + upload.id() + "-" + upload.files().size()
                + (changed.isEmpty() ? "" : "-" + fingerprint(upload.files())) + '"';
        send(
                upload.files(),
                name(upload),
                new Conditions(
                        etag,
                        changed.orElse(upload.createdAt()),
                        time -> changed.isEmpty()
                                || time.getEpochSecond() > upload.createdAt().getEpochSecond()),
                request,
                response);
    }

    /** Files of any uploads. No date tells when one of them was last moved or deleted. */
    public void send(List<StoredFile> files, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        send(
                files,
                "files",
                new Conditions("\"zip2-" + fingerprint(files) + '"', Instant.now(), time -> false),
                request,
                response);
    }

    private static String fingerprint(List<StoredFile> files) {
        MessageDigest digest = DigestUtils.getSha256Digest();
        files.forEach(file -> digest.update((file.id() + " " + file.path() + "\n").getBytes(UTF_8)));
        return HexFormat.of().formatHex(digest.digest(), 0, 16);
    }

    private void send(
            List<StoredFile> files,
            String name,
            Conditions conditions,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        Downloads.sandbox(response);
        response.setHeader("Accept-Ranges", "bytes");
        if (conditions.answer(request, response)) {
            return;
        }
        try (Holds.Hold hold = holds.hold(files)) {
            ByteRange range =
                    conditions.wantsRange(request) ? answerRange(files, conditions.etag(), request, response) : null;
            response.setContentType("application/zip");
            response.setHeader("Content-Disposition", Disposition.of("attachment", name + ".zip", request));
            if (!request.getMethod().equals("HEAD")) {
                write(
                        files,
                        new Slice(
                                response.getOutputStream(), range == null ? new ByteRange(0, Long.MAX_VALUE) : range));
            }
        }
    }

    /** A range needs the zip's length, which is known only by making it once. */
    private @Nullable ByteRange answerRange(
            List<StoredFile> files, String etag, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        Long length = lengths.getIfPresent(etag);
        if (length == null) {
            Slice nothing = new Slice(OutputStream.nullOutputStream(), new ByteRange(0, 0));
            write(files, nothing);
            length = nothing.position;
            lengths.put(etag, length);
        }
        ByteRange range = ByteRange.parse(request.getHeader("Range"), length);
        if (range != null) {
            range.describe(response, length);
        }
        return range;
    }

    private static String name(Upload upload) {
        List<String> tops = upload.files().stream()
                .map(file -> file.path().split("/", 2)[0])
                .distinct()
                .limit(2)
                .toList();
        return tops.size() == 1 ? tops.get(0) : "upload-" + upload.id().substring(0, 10);
    }

    private void write(List<StoredFile> files, OutputStream target) throws IOException {
        ZipStream zip = new ZipStream(target, contents::open);
        for (StoredFile file : files) {
            zip.add(file.path(), file);
        }
        zip.finish();
    }

    /** Passes on one range of what is written, and counts it all. */
    private static final class Slice extends BlockOutput {
        private final OutputStream target;
        private final ByteRange range;
        private long position;

        Slice(OutputStream target, ByteRange range) {
            this.target = target;
            this.range = range;
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            long from = Math.max(position, range.start());
            long to = Math.min(position + length, range.start() + range.length());
            if (from < to) {
                target.write(bytes, offset + (int) (from - position), (int) (to - from));
            }
            position += length;
        }
    }
}
