package dev.partwise.protocol.s3api.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.Charsets;
import dev.partwise.platform.text.Percent;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.UriUtils;

/**
 * A request's bucket, key, parameters and headers.
 *
 * @param bucket empty for the service itself
 * @param key empty for the bucket itself
 * @param headers by their names in lower case, as ISO-8859-1. A presigned URL's x-amz- parameters are among them
 */
public record S3Request(
        HttpServletRequest http,
        String bucket,
        String key,
        boolean virtualHost,
        Map<String, List<String>> query,
        SortedMap<String, String> headers) {
    /** The SDK for JavaScript presigns an upload with the checksum of no bytes. */
    private static final Map.Entry<String, List<String>> PLACEHOLDER =
            Map.entry("x-amz-checksum-crc32", List.of("AAAAAA=="));

    /** The domain is that of virtual hosts, or empty. */
    public static S3Request of(HttpServletRequest http, String domain) {
        String path = decode(http.getRequestURI()).substring(1);
        String host = http.getServerName().toLowerCase(Locale.ROOT);
        String suffix = "." + domain.toLowerCase(Locale.ROOT);
        boolean virtual = !domain.isEmpty() && host.endsWith(suffix);
        String[] halves =
                virtual ? new String[] {host.substring(0, host.length() - suffix.length()), path} : path.split("/", 2);
        Map<String, List<String>> query = Percent.decodeQuery(http.getQueryString());
        SortedMap<String, String> headers = new TreeMap<>();
        for (String name : Collections.list(http.getHeaderNames())) {
            headers.put(name.toLowerCase(Locale.ROOT), String.join(",", Collections.list(http.getHeaders(name))));
        }
        query.entrySet().stream()
                .filter(pair ->
                        pair.getKey().toLowerCase(Locale.ROOT).startsWith("x-amz-") && !pair.equals(PLACEHOLDER))
                .forEach(pair -> headers.put(
                        pair.getKey().toLowerCase(Locale.ROOT), asHeader(String.join(",", pair.getValue()))));
        return new S3Request(http, halves[0], halves.length == 1 ? "" : halves[1], virtual, query, headers);
    }

    /** Percent-decodes a path. Guessing another charset would store a key under a changed name. */
    public static String decode(String path) {
        String text = Charsets.tryDecode(Percent.toBytes(path), "utf-8");
        if (text == null || text.isEmpty()) {
            throw S3Error.InvalidURI.because("The path is empty, or its percent-encoding is not UTF-8.");
        }
        return text;
    }

    /** A text as the value of a header, which carries its UTF-8 bytes. */
    public static String asHeader(String text) {
        if (text.chars().anyMatch(c -> c < ' ' && c != '\t')) {
            throw S3Error.InvalidArgument.because(
                    Problem.quote(text) + " cannot be a header's value, since it has a control character.");
        }
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }

    public String method() {
        return http.getMethod();
    }

    public @Nullable String header(String name) {
        return headers.get(name);
    }

    public boolean has(String parameter) {
        return query.containsKey(parameter);
    }

    /** Returns "" for a parameter that is missing. */
    public String parameter(String name) {
        return query.getOrDefault(name, List.of("")).get(0);
    }

    /** A parameter that is a whole number from 0. */
    public int number(String name, int otherwise) {
        return has(name) ? number(name, parameter(name)) : otherwise;
    }

    public static int number(String name, String text) {
        if (!text.matches("\\d{1,18}")) {
            throw S3Error.InvalidArgument.because(
                    name + " is " + Problem.quote(text) + ", but must be a whole number from 0.");
        }
        return (int) Math.min(Integer.MAX_VALUE, Long.parseLong(text));
    }

    /** The URL of a key of this bucket, in the style of this request. */
    public String urlOf(String otherKey) {
        return http.getScheme() + "://"
                + requireNonNullElse(header("host"), http.getServerName() + ":" + http.getServerPort())
                + encodePath((virtualHost ? "/" : "/" + bucket + "/") + otherKey);
    }

    /** Percent-encodes all but slashes and the unreserved characters of RFC 3986. */
    public static String encodePath(String path) {
        return UriUtils.encode(path, UTF_8).replace("%2F", "/");
    }
}
