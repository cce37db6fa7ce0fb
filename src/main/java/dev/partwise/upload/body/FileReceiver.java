package dev.partwise.upload.body;

import dev.partwise.files.mediatype.ContentTypes;
import dev.partwise.files.picture.PictureHeader;
import dev.partwise.files.picture.PixelSize;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.HashingCopy;
import dev.partwise.platform.io.MeteredInput;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.io.input.TeeInputStream;
import org.apache.commons.io.output.CountingOutputStream;
import org.apache.tika.mime.MediaType;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StreamUtils;

/** Streams the files of one request to a sink, and finds each file's hash, size, type and pixels on the way. */
public final class FileReceiver {
    private final FileSink sink;
    private final BodyLimits bodyLimits;
    private final byte[] buffer = new byte[ContentTypes.HEAD];
    private int count;

    public FileReceiver(FileSink sink, BodyLimits bodyLimits) {
        this.sink = sink;
        this.bodyLimits = bodyLimits;
    }

    /** The content of a file whose name may not have arrived yet. */
    public final class Received {
        private final @Nullable MediaType byContent;
        private long size;
        private String sha256 = "";
        private @Nullable PixelSize pixels;
        private @Nullable String contentType;

        private Received(@Nullable MediaType byContent) {
            this.byContent = byContent;
        }

        public BodyFile named(@Nullable String field, String path) {
            return new BodyFile(field, path, detect(path), size, sha256, pixels);
        }

        private String detect(String path) {
            if (contentType == null) {
                contentType = ContentTypes.refine(byContent, path);
                sink.typeKnown(path, contentType);
            }
            return contentType;
        }
    }

    /** How many files have been received. */
    int count() {
        return count;
    }

    /** Reads one file to its end. The path is null if the name has not arrived yet. */
    public Received receive(InputStream content, @Nullable String path) throws IOException {
        String what = path == null ? "File " + (count + 1) : "The file " + Problem.quote(path);
        InputStream in = new MeteredInput(content, size -> bodyLimits.checkFileSize(what, size));
        int length = in.readNBytes(buffer, 0, buffer.length);
        Received received = new Received(ContentTypes.ofContent(buffer, length));
        if (path != null) {
            received.detect(path);
        }
        MessageDigest digest = DigestUtils.getSha256Digest();
        OutputStream out = sink.nextFile();
        digest.update(buffer, 0, length);
        out.write(buffer, 0, length);
        received.size = length;
        String type = String.valueOf(received.byContent);
        if (PictureHeader.TYPES.contains(type)) {
            // What the header's reader takes is stored on its way.
            CountingOutputStream taken = new CountingOutputStream(new DigestOutputStream(out, digest));
            InputStream whole = new SequenceInputStream(
                    new ByteArrayInputStream(buffer, 0, length), new TeeInputStream(StreamUtils.nonClosing(in), taken));
            received.pixels = PictureHeader.read(type, whole).upright();
            received.size += taken.getByteCount();
        }
        received.size += HashingCopy.copy(in, out, digest, buffer);
        out.close();
        received.sha256 = HexFormat.of().formatHex(digest.digest());
        count++;
        return received;
    }
}
