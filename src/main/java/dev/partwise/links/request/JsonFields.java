package dev.partwise.links.request;

import dev.partwise.platform.error.ErrorCode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.json.JsonMapper;

/** Reads top-level members of a JSON upload as if they were form fields. */
final class JsonFields {
    private JsonFields() {}

    /** Returns the scalar values of the named members. It streams, because a tree of a sender's JSON can be huge. */
    static Map<String, List<String>> of(@Nullable String json, List<String> names) {
        Map<String, List<String>> fields = new LinkedHashMap<>();
        if (json == null || names.isEmpty()) {
            return fields;
        }
        try (JsonParser parser = JsonMapper.shared().createParser(json)) {
            if (parser.nextToken() == JsonToken.START_OBJECT) {
                for (String name; (name = parser.nextName()) != null; ) {
                    JsonToken value = parser.nextToken();
                    if (names.contains(name) && value.isScalarValue() && value != JsonToken.VALUE_NULL) {
                        fields.put(name, List.of(parser.getString()));
                    }
                    parser.skipChildren();
                }
            }
        } catch (JacksonException e) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "The JSON has a name or a number that is too long to read fields from.");
        }
        return fields;
    }
}
