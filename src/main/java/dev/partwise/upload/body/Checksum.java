package dev.partwise.upload.body;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * A checksum that a client sent in a header.
 *
 * @param algorithm the algorithm's name in Java
 * @param hex in lower case
 */
public record Checksum(String header, String algorithm, String hex) {
    public static final String REPR_DIGEST = "Repr-Digest";
    public static final String OWNCLOUD = "OC-Checksum";
    public static final List<String> HEADERS =
            List.of("Content-Digest", REPR_DIGEST, "Digest", "Content-MD5", "Upload-Checksum", OWNCLOUD);

    /** Maps the names that the protocols use, in lower case and without hyphens, to Java's names. */
    private static final Map<String, String> ALGORITHMS = Map.of(
            "md5", "MD5",
            "sha", "SHA-1",
            "sha1", "SHA-1",
            "sha256", "SHA-256",
            "sha512", "SHA-512",
            "sha3256", "SHA3-256",
            "adler", Adler32Digest.NAME,
            "adler32", Adler32Digest.NAME);

    /** How a header lists its checksums. The two groups of {@code member} capture the algorithm and the value. */
    private record Syntax(String separator, Pattern member, String example) {
        Syntax(String separator, String member, String example) {
            this(separator, Pattern.compile(member), example);
        }
    }

    private static final Syntax RFC_9530 =
            new Syntax(",", "([\\w*.-]++)=:([^:]*+):\\s*+(?:;.*)?", "sha-256=:BASE64: with both colons");
    private static final Map<String, Syntax> SYNTAX = Map.ofEntries(
            Map.entry("Content-Digest", RFC_9530),
            Map.entry(REPR_DIGEST, RFC_9530),
            Map.entry("Digest", new Syntax(",", "([\\w-]++)=(\\S++)", "sha-256=BASE64")),
            Map.entry("Content-MD5", new Syntax(",", "()(\\S++)", "BASE64")),
            Map.entry("Upload-Checksum", new Syntax(",", "([\\w-]++) ++(\\S++)", "sha256 BASE64")),
            Map.entry(OWNCLOUD, new Syntax("[, ]+", "([\\w-]++):(\\p{XDigit}++)", "SHA1:HEX")));

    /** Parses all checksum headers. An unknown algorithm is ignored only if the same header also has a known one. */
    public static List<Checksum> fromHeaders(Function<String, @Nullable String> headers, String what) {
        refuseTrailers(headers.apply("Trailer"));
        List<Checksum> stated = new ArrayList<>();
        for (String header : HEADERS) {
            String value = headers.apply(header);
            if (StringUtils.isNotBlank(value)) {
                stated.addAll(parse(header, requireNonNull(value), what));
            }
        }
        return stated;
    }

    private static void refuseTrailers(@Nullable String announced) {
        for (String name : announced == null ? new String[0] : announced.split(",", -1)) {
            if (HEADERS.stream().anyMatch(name.strip()::equalsIgnoreCase)) {
                throw ErrorCode.INVALID_REQUEST.problem(
                        "A checksum in a trailer cannot be verified. Send " + name.strip() + " as a header.");
            }
        }
    }

    private static List<Checksum> parse(String header, String value, String what) {
        Syntax syntax = requireNonNull(SYNTAX.get(header));
        List<Checksum> stated = new ArrayList<>();
        for (String member : value.strip().split(syntax.separator(), -1)) {
            Matcher matcher = syntax.member().matcher(member.strip());
            if (!matcher.matches()) {
                throw unreadable(header, what, syntax);
            }
            String name = matcher.group(1).toLowerCase(Locale.ROOT).replace("-", "");
            String algorithm = name.isEmpty() && header.equals("Content-MD5") ? "MD5" : ALGORITHMS.get(name);
            try {
                if (algorithm != null) {
                    stated.add(new Checksum(header, algorithm, toHex(header, algorithm, matcher.group(2))));
                }
            } catch (IllegalArgumentException e) {
                throw unreadable(header, what, syntax);
            }
        }
        if (stated.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem("The " + header + " of " + what
                    + " has no algorithm that can be verified here. Send it as " + syntax.example() + ".");
        }
        return stated;
    }

    /** Adler-32 is a number, which ownCloud and RFC 3230 write in hex, with or without leading zeros. */
    private static String toHex(String header, String algorithm, String value) {
        return header.equals(OWNCLOUD) || (header.equals("Digest") && algorithm.equals(Adler32Digest.NAME))
                ? StringUtils.leftPad(value.toLowerCase(Locale.ROOT), 8, '0')
                : HexFormat.of().formatHex(Base64.getDecoder().decode(value));
    }

    private static Problem unreadable(String header, String what, Syntax syntax) {
        return ErrorCode.INVALID_REQUEST.problem(
                "The " + header + " of " + what + " cannot be read. Send it as " + syntax.example() + ".");
    }

    /** Whether it covers the content after Content-Encoding is decoded. The others cover the bytes as sent. */
    public boolean coversDecodedContent() {
        return header.equals(OWNCLOUD);
    }

    /** Formats it as in the OC-Checksum header and the oc:checksum property. */
    public String toOwnCloud() {
        return algorithm.replace("SHA-", "SHA") + ":" + hex;
    }
}
