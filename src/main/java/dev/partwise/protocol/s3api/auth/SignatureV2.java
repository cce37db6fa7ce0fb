package dev.partwise.protocol.s3api.auth;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Request;
import java.time.Instant;
import java.util.Base64;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;

/** Reads Signature Version 2. boto3, and so Django, still presigns URLs and forms with it unless told otherwise. */
final class SignatureV2 {
    /** The parameters that the signature covers. */
    private static final Pattern SIGNED = Pattern.compile(
            "accelerate|acl|analytics|cors|delete|inventory|lifecycle|location|logging|metrics|notification"
                    + "|object-lock|partNumber|policy|replication|requestPayment|response-.*|restore|select|tagging|torrent|uploadId|uploads|versionId|versioning|versions|website");

    private SignatureV2() {}

    static Claim ofHeader(S3Request request, String authorization, Instant now) {
        String[] keyAndSignature = authorization.substring("AWS ".length()).split(":", 2);
        if (keyAndSignature.length < 2) {
            throw S3Error.InvalidArgument.because("The Authorization header must look like AWS ACCESS_KEY:SIGNATURE.");
        }
        String date = request.header("date");
        Claim.checkSkew(Claim.httpDate(request.headers().getOrDefault("x-amz-date", date)), now);
        // With x-amz-date, some clients sign Date and some an empty line.
        return claim(
                keyAndSignature[0],
                keyAndSignature[1],
                Stream.of(date, "").flatMap(line -> texts(request, String.valueOf(line))));
    }

    static Claim ofUrl(S3Request request, Instant now) {
        String expires = request.parameter("Expires");
        if (!expires.matches("\\d{1,12}")) {
            throw S3Error.AccessDenied.because("A presigned URL needs Expires, in seconds since 1970.");
        }
        Claim.checkExpiry(Instant.ofEpochSecond(Long.parseLong(expires)), now);
        return claim(request.parameter("AWSAccessKeyId"), request.parameter("Signature"), texts(request, expires));
    }

    static Claim ofForm(Map<String, String> fields) {
        return claim(
                fields.getOrDefault("awsaccesskeyid", ""),
                fields.getOrDefault("signature", ""),
                Stream.of(fields.getOrDefault("policy", "")));
    }

    /** Clients differ in whether a bucket's own path ends in a slash. */
    private static Stream<String> texts(S3Request request, String time) {
        StringBuilder head = new StringBuilder(request.method()).append('\n');
        Stream.of("content-md5", "content-type")
                .forEach(name ->
                        head.append(request.headers().getOrDefault(name, "")).append('\n'));
        head.append(time).append('\n');
        request.headers()
                .subMap("x-amz-", "x-amz.")
                .forEach((name, value) ->
                        head.append(name).append(':').append(value.trim()).append('\n'));
        String path = (request.virtualHost() ? "/" + request.bucket() : "")
                + request.http().getRequestURI();
        String query = request.query().keySet().stream()
                .filter(SIGNED.asMatchPredicate())
                .sorted()
                .map(name -> request.parameter(name).isEmpty()
                        ? name
                        : name + "=" + S3Request.asHeader(request.parameter(name)))
                .collect(Collectors.joining("&"));
        return (request.key().isEmpty() ? Stream.of(path, path + "/") : Stream.of(path))
                .map(one -> head + one + (query.isEmpty() ? "" : "?" + query));
    }

    private static Claim claim(String accessKey, String signature, Stream<String> texts) {
        return new Claim(accessKey, secret -> {
            HmacUtils mac = new HmacUtils(HmacAlgorithms.HMAC_SHA_1, secret);
            if (texts.noneMatch(text ->
                    Signer.same(Base64.getEncoder().encodeToString(mac.hmac(text.getBytes(ISO_8859_1))), signature))) {
                throw Claim.mismatch();
            }
            return null;
        });
    }
}
