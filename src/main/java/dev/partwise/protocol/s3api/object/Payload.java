package dev.partwise.protocol.s3api.object;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.io.MeteredInput;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Sizes;
import dev.partwise.platform.text.Numbers;
import dev.partwise.protocol.s3api.auth.Access;
import dev.partwise.protocol.s3api.auth.AwsChunkedInput;
import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Request;
import dev.partwise.protocol.s3api.http.XmlElement;
import dev.partwise.upload.body.RequestInput;
import java.io.IOException;
import java.io.InputStream;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** A request's body, decoded, with all that the client has stated about it. */
public final class Payload {
    private static final Pattern STREAMING =
            Pattern.compile("STREAMING-(UNSIGNED-PAYLOAD-TRAILER|AWS4-HMAC-SHA256-PAYLOAD(-TRAILER)?)");
    private static final Pattern SHA256 = Pattern.compile("\\p{XDigit}{64}");

    private final Map<String, String> headers;
    private final long length;
    private final @Nullable AwsChunkedInput chunks;
    private final @Nullable String md5;
    private final HashingInput content;

    /**
     * A body that is not framed, such as the file of a form.
     *
     * @param length or -1
     * @param wanted the checksum to compute if the headers name none
     */
    public Payload(InputStream in, long length, Map<String, String> headers, @Nullable ChecksumAlgorithm wanted) {
        this.headers = headers;
        this.length = length;
        this.chunks = in instanceof AwsChunkedInput chunked ? chunked : null;
        this.md5 = md5(headers.get("content-md5"));
        String trailer = headers.get("x-amz-trailer");
        ObjectChecksum stated = ObjectChecksum.stated(
                trailer == null ? headers : Map.of(trailer.strip().toLowerCase(Locale.ROOT), ""));
        if (stated != null && wanted != null && stated.algorithm() != wanted) {
            throw S3Error.InvalidRequest.because(
                    "The checksum is " + stated.algorithm() + ", but the upload was begun with " + wanted + ".");
        }
        this.content = new HashingInput(in, true, stated == null ? wanted : stated.algorithm());
    }

    public static Payload of(S3Request request, Access access, Limits limits, @Nullable ChecksumAlgorithm wanted)
            throws IOException {
        InputStream in = new RequestInput(request.http().getInputStream(), limits);
        String kind = request.headers().getOrDefault("x-amz-content-sha256", "UNSIGNED-PAYLOAD");
        if (STREAMING.matcher(kind).matches() && (kind.contains("UNSIGNED") || access.signer() != null)) {
            String length = request.header("x-amz-decoded-content-length");
            return new Payload(
                    new AwsChunkedInput(in, kind.contains("UNSIGNED") ? null : access.signer()),
                    length == null ? -1 : Numbers.whole("x-amz-decoded-content-length", length),
                    request.headers(),
                    wanted);
        }
        if (!kind.equals("UNSIGNED-PAYLOAD") && !SHA256.matcher(kind).matches()) {
            throw S3Error.InvalidArgument.because("x-amz-content-sha256 is " + Problem.quote(kind)
                    + ", but must be a SHA-256 in hex, UNSIGNED-PAYLOAD or a STREAMING- value of Signature Version 4.");
        }
        return new Payload(in, request.http().getContentLengthLong(), request.headers(), wanted);
    }

    private static @Nullable String md5(@Nullable String header) {
        if (header != null && !header.matches("[A-Za-z0-9+/]{22}==")) {
            throw S3Error.InvalidDigest.because("Content-MD5 must be the 16 bytes of an MD5 in base64.");
        }
        return header == null
                ? null
                : HexFormat.of().formatHex(Base64.getDecoder().decode(header));
    }

    /** Or -1. */
    public long length() {
        return length;
    }

    public InputStream content() {
        return content;
    }

    /** Call it once the content has been read. It refuses what does not match the length, the signature or a checksum. */
    public HashingInput.Hashes verify(long size, String sha256) {
        if (length >= 0 && size != length) {
            throw S3Error.IncompleteBody.because(
                    "The body has " + size + " bytes, but " + length + " were declared. Nothing was stored.");
        }
        String signed = headers.getOrDefault("x-amz-content-sha256", "");
        if (SHA256.matcher(signed).matches() && !signed.equalsIgnoreCase(sha256)) {
            throw S3Error.XAmzContentSHA256Mismatch.because(
                    "The body's SHA-256 is " + sha256 + ", not the one in x-amz-content-sha256. Nothing was stored.");
        }
        HashingInput.Hashes hashes = content.finish();
        if (md5 != null && !md5.equals(hashes.etag())) {
            throw S3Error.BadDigest.because("Content-MD5 does not match what arrived, whose MD5 is " + hashes.etag()
                    + " in hex. Nothing was stored.");
        }
        ObjectChecksum trailing = chunks == null ? null : ObjectChecksum.stated(chunks.trailers());
        if ((trailing != null) != headers.containsKey("x-amz-trailer")) {
            throw S3Error.IncompleteBody.because(
                    "The checksum after the body is not the one that x-amz-trailer announces. Nothing was stored.");
        }
        if (hashes.checksum() != null) {
            hashes.checksum().verify(ObjectChecksum.stated(headers));
            hashes.checksum().verify(trailing);
        }
        return hashes;
    }

    /** Reads and verifies a body that is XML or empty. */
    public byte[] readAll() throws IOException {
        long[] reserved = {0};
        byte[] body = new MeteredInput(content, size -> {
                    if (size > XmlElement.MAX_SIZE) {
                        throw S3Error.MalformedXML.because(
                                "The body is larger than the limit of " + Sizes.format(XmlElement.MAX_SIZE) + ".");
                    }
                    Memory.current().reserve((size - reserved[0]) * Memory.COPIES);
                    reserved[0] = size;
                })
                .readAllBytes();
        verify(body.length, DigestUtils.sha256Hex(body));
        return body;
    }
}
