package dev.partwise.support;

import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

public final class Json {
    private Json() {}

    public static JsonNode parse(String text) {
        return JsonMapper.shared().readTree(text);
    }

    public static String write(Object value) {
        return JsonMapper.shared().writeValueAsString(value);
    }
}
