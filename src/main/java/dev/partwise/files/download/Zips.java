package dev.partwise.files.download;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.partwise.files.activity.DownloadLog;
import dev.partwise.files.catalog.BlobPins;
import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.datafolder.SpillBuffer;
import dev.partwise.platform.io.BlockOutput;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.text.FilePaths;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Streams a zip of files as they were at its start, whatever is moved, saved or deleted meanwhile. */
@Component
public final class Zips {
    /** The memory for the writer, for two spill buffers, and for reading a file. */
    private static final int BUFFERS = 3 * ZipWriter.BUFFER + 6 * SpillBuffer.MEMORY;

    private final FileContents contents;
    private final UploadCatalog uploads;
    private final BlobPins blobPins;
    private final DataFolder folder;
    private final DownloadLog downloadLog;
    private final Cache<String, Long> lengths =
            Caffeine.newBuilder().maximumSize(1000).build();

    /** Reads a zip's entries from the database. Memory that it reserves is released before the first byte is sent. */
    public interface Lister {
        Heading list(ZipManifest manifest) throws IOException;
    }

    /** Called before each file. It may abort the zip by throwing, and may skip files only in a non-resumable zip. */
    public interface Filter {
        Filter ALL = file -> true;

        boolean takes(StoredFile file);
    }

    /**
     * The values for a zip's response headers.
     *
     * @param name the file name without the extension
     * @param conditions null if the zip cannot be resumed
     */
    public record Heading(String name, @Nullable Conditions conditions) {}

    Zips(FileContents contents, UploadCatalog uploads, BlobPins blobPins, DataFolder folder, DownloadLog downloadLog) {
        this.downloadLog = downloadLog;
        this.uploads = uploads;
        this.blobPins = blobPins;
        this.contents = contents;
        this.folder = folder;
    }

    /** An upload's files can only be deleted or moved, so its dates tell whether its zip has changed. */
    public Heading list(Upload upload, ZipManifest manifest) throws IOException {
        manifest.addAll(upload.files());
        Optional<Instant> changed = uploads.changedAt(upload);
        return new Heading(
                name(upload),
                new Conditions(
                        etag(manifest),
                        changed.orElse(upload.createdAt()),
                        time -> changed.isEmpty()
                                || time.getEpochSecond() > upload.createdAt().getEpochSecond()));
    }

    /** For files of any uploads. Date conditions never match, since no date tells when one was last deleted. */
    public Heading list(List<StoredFile> files, ZipManifest manifest) throws IOException {
        manifest.addAll(files);
        return new Heading(nameAfter(files), new Conditions(etag(manifest), Instant.now(), time -> false));
    }

    /** Such as "Photos" if that folder holds them all, or else "report and 2 more". */
    public static String nameAfter(List<StoredFile> files) {
        if (files.isEmpty()) {
            return "files";
        }
        String top = files.get(0).path().split("/", 2)[0];
        if (files.stream().allMatch(file -> file.path().startsWith(top + "/"))) {
            return top;
        }
        String first = files.get(0).filename();
        return first.substring(0, FilePaths.extensionAt(first))
                + (files.size() > 1 ? " and " + (files.size() - 1) + " more" : "");
    }

    private static String etag(ZipManifest manifest) {
        return "\"zip3-" + manifest.fingerprint() + '"';
    }

    private static String name(Upload upload) {
        List<String> tops = upload.files().stream()
                .map(file -> file.path().split("/", 2)[0])
                .distinct()
                .limit(2)
                .toList();
        return tops.size() == 1 ? tops.get(0) : "upload-" + upload.id().substring(0, 10);
    }

    public void send(Lister lister, Filter filter, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        Memory.current().reserve(BUFFERS);
        try (ZipManifest manifest = new ZipManifest(new SpillBuffer(folder));
                BlobPins.Pin pin = blobPins.pinAll()) {
            Heading heading;
            try (Memory.Scope scope = Memory.current().scope()) {
                heading = lister.list(manifest);
                pin.narrowTo(manifest.seal());
            }
            Memory.current().reserve(pin.bytes());
            Downloads.sandbox(response);
            ByteRange range = null;
            Conditions conditions = heading.conditions();
            if (conditions != null) {
                response.setHeader("Accept-Ranges", "bytes");
                if (conditions.answer(request, response)) {
                    return;
                }
                range = conditions.wantsRange(request)
                        ? answerRange(manifest, conditions.etag(), request, response)
                        : null;
            }
            response.setContentType("application/zip");
            response.setHeader("Content-Disposition", Disposition.of("attachment", heading.name() + ".zip", request));
            if (!request.getMethod().equals("HEAD")) {
                write(
                        manifest,
                        file -> {
                            boolean taken = filter.takes(file);
                            if (taken) {
                                downloadLog.add(request, file);
                            }
                            return taken;
                        },
                        new Slice(
                                response.getOutputStream(), range == null ? new ByteRange(0, Long.MAX_VALUE) : range));
            }
        }
    }

    /** A range needs the zip's length, which is found by generating the zip once. */
    private @Nullable ByteRange answerRange(
            ZipManifest manifest, String etag, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        Long length = lengths.getIfPresent(etag);
        if (length == null) {
            Slice nothing = new Slice(OutputStream.nullOutputStream(), new ByteRange(0, 0));
            write(manifest, Filter.ALL, nothing);
            length = nothing.position;
            lengths.put(etag, length);
        }
        ByteRange range = ByteRange.parse(request.getHeader("Range"), length);
        if (range != null) {
            range.describe(response, length);
        }
        return range;
    }

    private void write(ZipManifest manifest, Filter filter, OutputStream target) throws IOException {
        try (ZipWriter zip = new ZipWriter(target, new SpillBuffer(folder))) {
            manifest.forEach(entry -> {
                StoredFile file = entry.file();
                if (file == null) {
                    zip.addEmptyFolder(entry.name(), entry.time());
                } else if (filter.takes(file)) {
                    zip.addFile(
                            entry.name(),
                            entry.time(),
                            file.size(),
                            file.contentType().matches("text/.*|.*(json|xml)"),
                            () -> contents.open(file));
                }
            });
            zip.finish();
        }
    }

    /** Forwards one range of the bytes written, and counts all of them. */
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

        @Override
        public void close() throws IOException {
            target.close();
        }
    }
}
