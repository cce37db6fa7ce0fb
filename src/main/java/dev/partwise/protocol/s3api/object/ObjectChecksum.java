package dev.partwise.protocol.s3api.object;

import static java.util.Objects.requireNonNull;

import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Response;
import dev.partwise.protocol.s3api.http.XmlReply;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The checksum of an object or a part. The component names are stored as JSON.
 *
 * @param value in base64. That of the parts' checksums ends in a dash and their number
 */
public record ObjectChecksum(ChecksumAlgorithm algorithm, String value) {
    private static final String PREFIX = "x-amz-checksum-";

    /** The one that these headers state. */
    public static @Nullable ObjectChecksum stated(Map<String, String> headers) {
        List<ObjectChecksum> stated = headers.entrySet().stream()
                .filter(header -> header.getKey().matches(PREFIX + "(?!mode|type|algorithm).*"))
                .map(header -> new ObjectChecksum(
                        requireNonNull(ChecksumAlgorithm.parse(header.getKey().substring(PREFIX.length()))),
                        header.getValue()))
                .toList();
        if (stated.size() > 1) {
            throw S3Error.InvalidRequest.because("Send one x-amz-checksum- header, not several.");
        }
        return stated.isEmpty() ? null : stated.get(0);
    }

    public String type() {
        return value.contains("-") ? "COMPOSITE" : "FULL_OBJECT";
    }

    /** Refuses a stated checksum that is not this one. It may leave out the number of parts. */
    public void verify(@Nullable ObjectChecksum stated) {
        if (stated != null
                && (stated.algorithm != algorithm
                        || !(value.equals(stated.value) || value.startsWith(stated.value + "-")))) {
            throw S3Error.BadDigest.because(
                    "The " + stated.algorithm + " that was sent does not match what arrived, whose " + algorithm
                            + " is " + value + ". Nothing was stored.");
        }
    }

    public static void addTo(S3Response response, @Nullable ObjectChecksum checksum) {
        if (checksum != null) {
            response.header(checksum.algorithm.header(), checksum.value);
            response.header(PREFIX + "type", checksum.type());
        }
    }

    public static XmlReply addTo(XmlReply xml, @Nullable ObjectChecksum checksum) {
        return checksum == null ? xml : xml.add(checksum.algorithm.element(), checksum.value);
    }
}
