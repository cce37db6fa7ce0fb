package dev.partwise.protocol.s3api.auth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Request;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.web.util.UriUtils;

/** Reads Signature Version 4 from a header, a presigned URL or a form. Any region is accepted. */
final class SignatureV4 {
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'").withZone(ZoneOffset.UTC);
    private static final Pattern CREDENTIAL = Pattern.compile("([^/]+)/((\\d{8})/[^/]*/s3/aws4_request)");
    private static final Pattern PART = Pattern.compile("(Credential|SignedHeaders|Signature)=([^,\\s]*)");
    private static final Pattern SPACES = Pattern.compile("[ \\t]+");

    private SignatureV4() {}

    static Claim ofHeader(S3Request request, String authorization, Instant now) {
        Map<String, String> parts = new HashMap<>();
        PART.matcher(authorization).results().forEach(part -> parts.put(part.group(1), part.group(2)));
        String stamp = request.header("x-amz-date");
        Instant signed = stamp == null ? Claim.httpDate(request.header("date")) : time(stamp, S3Error.AccessDenied);
        Claim.checkSkew(signed, now);
        String payload = request.header("x-amz-content-sha256");
        if (payload == null
                && (request.http().getContentLengthLong() > 0 || request.header("transfer-encoding") != null)) {
            throw S3Error.InvalidRequest.because(
                    "A request with a body needs the header x-amz-content-sha256. It may be UNSIGNED-PAYLOAD.");
        }
        // Over HTTP/2 a body needs no header that announces it, so it has to be held to the hash that was signed.
        request.headers().putIfAbsent("x-amz-content-sha256", Signer.EMPTY_HASH);
        return ofRequest(
                request,
                name -> parts.getOrDefault(name, ""),
                signed,
                requireNonNullElse(payload, Signer.EMPTY_HASH),
                S3Error.AuthorizationHeaderMalformed);
    }

    static Claim ofUrl(S3Request request, Instant now) {
        S3Error malformed = S3Error.AuthorizationQueryParametersError;
        String seconds = request.parameter("X-Amz-Expires");
        if (!request.parameter("X-Amz-Algorithm").equals(Signer.ALGORITHM) || !seconds.matches("-?\\d{1,10}")) {
            throw malformed.because(
                    "A presigned URL needs X-Amz-Algorithm=" + Signer.ALGORITHM + " and X-Amz-Expires in seconds.");
        }
        if (Long.parseLong(seconds) > Claim.LONGEST_URL.toSeconds()) {
            throw malformed.because("X-Amz-Expires can be a week at most, which is 604800 seconds.");
        }
        Instant signed = time(request.parameter("X-Amz-Date"), malformed);
        if (signed.isAfter(now)) {
            Claim.checkSkew(signed, now);
        }
        Claim.checkExpiry(signed.plusSeconds(Long.parseLong(seconds)), now);
        return ofRequest(
                request,
                name -> request.parameter("X-Amz-" + name),
                signed,
                requireNonNullElse(request.header("x-amz-content-sha256"), "UNSIGNED-PAYLOAD"),
                malformed);
    }

    static Claim ofForm(Map<String, String> fields) {
        Matcher credential = credential(fields.getOrDefault("x-amz-credential", ""), S3Error.InvalidArgument);
        return new Claim(credential.group(1), secret -> {
            if (!new Signer(secret, "", credential.group(2))
                    .signs(fields.getOrDefault("policy", ""), fields.getOrDefault("x-amz-signature", ""))) {
                throw Claim.mismatch();
            }
            return null;
        });
    }

    private static Claim ofRequest(
            S3Request request, UnaryOperator<String> parts, Instant signed, String payload, S3Error malformed) {
        Matcher credential = credential(parts.apply("Credential"), malformed);
        String time = TIME.format(signed);
        List<String> names = List.of(parts.apply("SignedHeaders").split(";", -1));
        if (!time.startsWith(credential.group(3)) || !names.contains("host")) {
            throw malformed.because(
                    "The credential's date must be that of the request, and the signed headers must include host.");
        }
        // Each repeat would copy the header's value before anything is proved.
        if (names.stream().distinct().count() < names.size()) {
            throw malformed.because("The signed headers must name each header once.");
        }
        // Otherwise whoever has a URL for an upload could turn it into a copy of another object.
        for (String name : Collections.list(request.http().getHeaderNames())) {
            String lower = name.toLowerCase(Locale.ROOT);
            if (lower.startsWith("x-amz-")
                    && !lower.equals("x-amz-content-sha256")
                    && !names.contains(lower)
                    && !request.has(lower)) {
                throw S3Error.AccessDenied.because(
                        "The header " + lower + " is not signed. Every x-amz- header has to be.");
            }
        }
        String rest = "\n" + query(request) + "\n" + headers(request, names) + "\n" + String.join(";", names) + "\n"
                + payload;
        String sent = request.http().getRequestURI();
        return new Claim(credential.group(1), secret -> {
            Signer signer = new Signer(secret, time, credential.group(2));
            // Most clients sign the path as they send it, but a proxy may encode it anew.
            if (Stream.of(sent, S3Request.encodePath(S3Request.decode(sent)))
                    .distinct()
                    .noneMatch(path ->
                            signer.signsRequest(request.method() + "\n" + path + rest, parts.apply("Signature")))) {
                throw Claim.mismatch();
            }
            return signer;
        });
    }

    private static Matcher credential(String text, S3Error malformed) {
        Matcher credential = CREDENTIAL.matcher(text);
        if (!credential.matches()) {
            throw malformed.because("The credential must look like ACCESS_KEY/20260131/REGION/s3/aws4_request.");
        }
        return credential;
    }

    private static Instant time(String text, S3Error malformed) {
        try {
            return TIME.parse(text, Instant::from);
        } catch (DateTimeException e) {
            throw malformed.because("X-Amz-Date must look like 20260131T120000Z.");
        }
    }

    private static String query(S3Request request) {
        return request.query().entrySet().stream()
                .filter(pair -> !pair.getKey().equals("X-Amz-Signature"))
                .flatMap(pair -> pair.getValue().stream()
                        .map(value -> Map.entry(UriUtils.encode(pair.getKey(), UTF_8), UriUtils.encode(value, UTF_8))))
                .sorted(Map.Entry.<String, String>comparingByKey().thenComparing(Map.Entry.comparingByValue()))
                .map(pair -> pair.getKey() + "=" + pair.getValue())
                .collect(Collectors.joining("&"));
    }

    /** HTTP/2 has no Host header. */
    private static String headers(S3Request request, List<String> names) {
        StringBuilder lines = new StringBuilder();
        for (String name : names) {
            String value = name.equals("host") && request.header(name) == null
                    ? request.urlOf("").replaceFirst(".*?//([^/]*?)(:443|:80)?/.*", "$1")
                    : requireNonNullElse(request.header(name), "");
            lines.append(name)
                    .append(':')
                    .append(SPACES.matcher(value.trim()).replaceAll(" "))
                    .append('\n');
        }
        return lines.toString();
    }
}
