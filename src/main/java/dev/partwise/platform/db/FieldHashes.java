package dev.partwise.platform.db;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.codec.digest.DigestUtils;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.json.JsonMapper;

/**
 * Hashes for the index of uploads' fields. Values are hashed because they can contain NUL or be too long for an index
 * entry. The hashes are stored, so the function must not change.
 */
public final class FieldHashes {
    private FieldHashes() {}

    public static long of(String owner, String name, String value) {
        MessageDigest digest = DigestUtils.getSha256Digest();
        for (String text : List.of(owner + " " + name.length() + " ", name, value)) {
            digest.update(text.getBytes(UTF_8));
        }
        return ByteBuffer.wrap(digest.digest()).getLong();
    }

    /** One hash for each distinct name and value. */
    public static List<Long> of(String owner, Map<String, List<String>> fields) {
        return fields.entrySet().stream()
                .flatMap(field -> field.getValue().stream().map(value -> of(owner, field.getKey(), value)))
                .distinct()
                .toList();
    }

    /** Reads the column uploads.fields. */
    public static Map<String, List<String>> parse(String json) {
        return JsonMapper.shared().readValue(json, new TypeReference<LinkedHashMap<String, List<String>>>() {});
    }
}
