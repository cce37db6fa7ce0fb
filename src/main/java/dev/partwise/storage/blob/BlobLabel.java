package dev.partwise.storage.blob;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.text.FilePaths;
import java.time.Instant;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Metadata that is stored with a blob, so that its file can be recovered without the database. It describes the file as
 * it was uploaded. Values that were not known when it was written are empty.
 */
public record BlobLabel(String sha256, Instant createdAt, String owner, String path) {
    private static final Pattern FORM = Pattern.compile("([0-9a-f]{64}|) (\\d{1,15}) (\\S*) (.*)\n", Pattern.DOTALL);

    public byte[] toBytes() {
        return (sha256 + " " + createdAt.toEpochMilli() + " " + owner + " " + path + "\n").getBytes(UTF_8);
    }

    /** Empty if the bytes are damaged. */
    public static Optional<BlobLabel> parse(byte[] bytes) {
        Matcher parts = FORM.matcher(new String(bytes, UTF_8));
        return parts.matches()
                ? Optional.of(new BlobLabel(
                        parts.group(1),
                        Instant.ofEpochMilli(Long.parseLong(parts.group(2))),
                        parts.group(3),
                        parts.group(4)))
                : Optional.empty();
    }

    /** If the path is longer than this, only the file name is kept. */
    public BlobLabel shortened(int maxBytes) {
        return path.getBytes(UTF_8).length <= maxBytes
                ? this
                : new BlobLabel(sha256, createdAt, owner, FilePaths.shorten(FilePaths.lastSegment(path), maxBytes));
    }
}
