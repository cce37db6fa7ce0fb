package dev.partwise.protocol.s3api.auth;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.error.Problem;
import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Exception;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** What is left to check of a form's policy once its fields have met it: the least and the most bytes of the file. */
public record PostPolicy(long smallest, long largest) {
    /** The fields that a policy cannot or need not name. */
    private static final Pattern EXEMPT =
            Pattern.compile("policy|x-amz-signature|signature|awsaccesskeyid|x-ignore-.*");

    /** Refuses unless every condition holds and every field has one. */
    static PostPolicy check(String bucket, Map<String, String> sent, Instant now) {
        JsonNode policy = parse(sent.getOrDefault("policy", ""));
        Claim.checkExpiry(expiry(policy), now);
        if (!policy.path("conditions").isArray() || policy.path("conditions").isEmpty()) {
            throw invalid("needs a list of conditions");
        }
        Map<String, String> fields = new HashMap<>(sent);
        fields.put("bucket", bucket);
        Set<String> uncovered = new TreeSet<>(fields.keySet());
        uncovered.removeIf(EXEMPT.asMatchPredicate());
        PostPolicy sizes = new PostPolicy(0, Long.MAX_VALUE);
        for (JsonNode condition : policy.path("conditions")) {
            if (condition.isObject() && !condition.isEmpty()) {
                condition.forEachEntry((name, value) -> uncovered.remove(match(fields, "eq", "$" + name, value)));
            } else if (!condition.isArray() || condition.size() != 3) {
                throw invalid("has the condition " + Problem.quote(condition.toString())
                        + ", which is neither an object nor a list of three");
            } else if (text(condition.get(0)).equalsIgnoreCase("content-length-range")) {
                sizes = new PostPolicy(
                        Math.max(sizes.smallest, size(condition.get(1))),
                        Math.min(sizes.largest, size(condition.get(2))));
            } else {
                uncovered.remove(match(fields, text(condition.get(0)), text(condition.get(1)), condition.get(2)));
            }
        }
        if (!uncovered.isEmpty()) {
            throw S3Error.AccessDenied.because(
                    "The policy has no condition for " + Problem.quote(String.join(", ", uncovered)) + ".");
        }
        return sizes;
    }

    private static JsonNode parse(String encoded) {
        try {
            // S3 lets a policy escape a dollar sign.
            return JsonMapper.shared()
                    .readTree(new String(Base64.getMimeDecoder().decode(encoded), UTF_8)
                            .replaceAll("(\\\\\\\\)|\\\\(\\$)", "$1$2"));
        } catch (IllegalArgumentException | JacksonException e) {
            throw invalid("is not JSON in base64");
        }
    }

    private static Instant expiry(JsonNode policy) {
        try {
            return Instant.parse(policy.path("expiration").asString(""));
        } catch (DateTimeException e) {
            throw invalid("needs an expiration such as 2026-01-31T12:00:00Z");
        }
    }

    /** Returns the field's name. A Content-Type may list several types, and each has to match. */
    private static String match(Map<String, String> fields, String operator, String field, JsonNode wanted) {
        if (!field.startsWith("$") || !operator.matches("(?i)eq|starts-with")) {
            throw invalid("has a condition that is not eq or starts-with for a $field");
        }
        String name = field.substring(1).toLowerCase(Locale.ROOT);
        String value = fields.getOrDefault(name, "");
        boolean holds = operator.equalsIgnoreCase("eq")
                ? value.equals(text(wanted))
                : Stream.of(name.equals("content-type") ? value.split(", *", -1) : new String[] {value})
                        .allMatch(one -> one.startsWith(text(wanted)));
        if (!holds) {
            throw S3Error.AccessDenied.because("The policy asks that " + name + " " + operator + " "
                    + Problem.quote(text(wanted)) + ", but it is " + Problem.quote(value) + ".");
        }
        return name;
    }

    private static String text(JsonNode value) {
        if (value.isContainer() || value.isNull()) {
            throw invalid("has a condition with the value " + Problem.quote(value.toString()));
        }
        return value.asString();
    }

    private static long size(JsonNode value) {
        if (!text(value).matches("\\d{1,18}")) {
            throw invalid("needs two whole numbers from 0 in content-length-range");
        }
        return Long.parseLong(text(value));
    }

    private static S3Exception invalid(String fault) {
        return S3Error.InvalidPolicyDocument.because("The policy " + fault + ".");
    }

    /** Call it as the file arrives, and once more when it is complete. */
    public void checkSize(long size, boolean complete) {
        if (size > largest) {
            throw S3Error.EntityTooLarge.because(
                    "The file is larger than the " + largest + " bytes that the policy allows.");
        }
        if (complete && size < smallest) {
            throw S3Error.EntityTooSmall.because(
                    "The file is smaller than the " + smallest + " bytes that the policy asks for.");
        }
    }
}
