package dev.partwise.protocol.s3api.object;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.settings.Sizes;
import dev.partwise.protocol.s3api.http.S3Error;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * What S3 knows about an object beyond its bytes.
 *
 * @param etag without the quotes
 * @param headers those that come back as they were sent, by their names in lower case
 */
public record ObjectInfo(
        String etag, Map<String, String> headers, @Nullable ObjectChecksum checksum) {
    /** The standard headers that are stored, and that a download's response-NAME overrides. */
    public static final List<String> STANDARD = List.of(
            "content-type", "cache-control", "content-disposition", "content-encoding", "content-language", "expires");

    static final String EMPTY_ETAG = DigestUtils.md5Hex("");

    /** Both kinds of header count. Amazon allows 2 KB of metadata within 8 KB of headers. */
    public static final int MAX_SIZE = 8 * 1024;

    private static final int MAX_HEADERS = 64;

    /** One part of a multipart object. The component names are stored as JSON. */
    public record Part(int number, long size, @Nullable ObjectChecksum checksum) {}

    /** For a file that came another way. Its ETag looks like a multipart one, so that no client takes it for an MD5. */
    static ObjectInfo of(StoredFile file) {
        return new ObjectInfo(file.sha256().substring(0, 32) + "-1", Map.of(), null);
    }

    /** Picks the headers to store from those of a request. */
    public static Map<String, String> headersOf(Map<String, String> sent) {
        Map<String, String> kept = new TreeMap<>(sent);
        kept.keySet().removeIf(name -> !STANDARD.contains(name) && !name.startsWith("x-amz-meta-"));
        kept.computeIfPresent(
                "content-encoding",
                (name, codings) -> StringUtils.defaultIfEmpty(
                        codings.replaceAll("(?i)(^|\\s*,)\\s*aws-chunked\\b", "")
                                .replaceFirst("^\\s*,\\s*", ""),
                        null));
        if (!kept.keySet().stream().allMatch(name -> name.matches("[\\w!#$%&'*+.^`|~-]+"))) {
            throw S3Error.InvalidArgument.because("The name of a metadata entry must be one that a header can have.");
        }
        if (kept.size() > MAX_HEADERS
                || kept.entrySet().stream()
                                .mapToInt(one ->
                                        one.getKey().length() + one.getValue().length())
                                .sum()
                        > MAX_SIZE) {
            throw S3Error.MetadataTooLarge.because("An object can have " + MAX_HEADERS
                    + " headers and metadata entries, of " + Sizes.format(MAX_SIZE) + " in all.");
        }
        return kept;
    }

    public String quotedEtag() {
        return '"' + etag + '"';
    }

    /** Whether a condition's list of ETags has this one. Clients often leave out the quotes. */
    public boolean matches(String condition) {
        return Stream.of(condition.split(",", -1))
                .map(tag -> tag.strip().replace("\"", ""))
                .anyMatch(tag -> tag.equals("*") || tag.equals(etag));
    }
}
