package dev.partwise.upload.body.reader;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.text.Numbers;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyRequest;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.unit.DataSize;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The parameters of a request without files: a JSON object or a form, whatever its Content-Type. */
public final class Params {
    private static final String BODY = "partwise.body";

    public static final DataSize MAX_TEXT_SIZE = DataSize.ofKilobytes(64);

    /** For routes that take a list of some thousand people. */
    public static final DataSize LONG_LIST = DataSize.ofMegabytes(1);

    /** The memory that one character of JSON can take once it is parsed into a tree. */
    private static final int TREE_BYTES_PER_CHAR = 40;

    private final Map<String, String> values = new HashMap<>();

    /** The members that are JSON lists or objects, and the fields that a form repeats. */
    private final Map<String, JsonNode> nested = new HashMap<>();

    private final Set<String> repeated = new HashSet<>();

    private final Set<String> nulls = new HashSet<>();

    private Params() {}

    /** Rejects unknown names, so that a misspelled limit does not mean no limit. */
    public static Params read(HttpServletRequest request, Limits limits, String... known) throws IOException {
        return read(request, limits, MAX_TEXT_SIZE, known);
    }

    public static Params read(HttpServletRequest request, Limits limits, DataSize most, String... known)
            throws IOException {
        Body body = body(request, limits, most);
        Params params = new Params();
        body.fields().forEach((name, given) -> {
            params.values.put(name, given.get(0));
            if (given.size() > 1) {
                params.repeated.add(name);
                params.nested.put(name, JsonMapper.shared().valueToTree(given));
            }
        });
        if (body.json() != null) {
            Memory.current().reserve((long) TREE_BYTES_PER_CHAR * body.json().length());
            JsonNode json = JsonMapper.shared().readTree(body.json());
            if (!json.isObject()) {
                throw ErrorCode.INVALID_REQUEST.problem("Send a JSON object or a form.");
            }
            json.forEachEntry(params::put);
        }
        return params.only(known);
    }

    /** Reads the body of a page's form whose fields differ from the API's parameters. */
    public static Body body(HttpServletRequest request, Limits limits) throws IOException {
        return body(request, limits, MAX_TEXT_SIZE);
    }

    /** The body is read once, with the first caller's limit. */
    public static Body body(HttpServletRequest request, Limits limits, DataSize most) throws IOException {
        if (request.getAttribute(BODY) instanceof Body read) {
            return read;
        }
        Body body = BodyReader.read(BodyRequest.of(request), limits.narrowed(500, most, 5), () -> {
            throw ErrorCode.INVALID_REQUEST.problem("This route takes no file. Send a JSON object or a form.");
        });
        request.setAttribute(BODY, body);
        return body;
    }

    /** Reads the members of a JSON object that is nested in a request or was built from a page's form. */
    public static Params of(JsonNode object, String... known) {
        Params params = new Params();
        object.forEachEntry(params::put);
        return params.only(known);
    }

    private void put(String name, JsonNode value) {
        values.put(name, value.isNull() || value.isContainer() ? "" : value.asString());
        if (value.isContainer()) {
            nested.put(name, value);
        } else if (value.isNull()) {
            nulls.add(name);
        }
    }

    private Params only(String... known) {
        for (String name : values.keySet()) {
            if (!List.of(known).contains(name)) {
                throw ErrorCode.INVALID_REQUEST.problem(
                        Problem.quote(name) + (known.length == 1 ? " is unknown. Send only " : " is not one of ")
                                + String.join(", ", known) + ".");
            }
        }
        return this;
    }

    public boolean has(String name) {
        return values.containsKey(name);
    }

    /** Returns "" if the parameter is missing or null. */
    public String text(String name) {
        if (nested.containsKey(name) && !repeated.contains(name)) {
            throw ErrorCode.INVALID_REQUEST.problem(name + " takes one value, not a list or an object.");
        }
        return values.getOrDefault(name, "");
    }

    /** Reads a list of strings, or one string split at commas and line breaks. Empty if it is missing or null. */
    public List<String> list(String name) {
        JsonNode list = nested.get(name);
        if (list != null
                && (!list.isArray()
                        || !list.valueStream()
                                .allMatch(item ->
                                        item.isString() && !item.asString().isBlank()))) {
            throw ErrorCode.INVALID_REQUEST.problem(name + " must be a list of strings, none of them empty.");
        }
        Stream<String> items = list == null
                ? Stream.of(text(name).split("[,\\r\\n]"))
                : list.valueStream().map(JsonNode::asString);
        return items.map(String::strip)
                .filter(item -> !item.isEmpty())
                .distinct()
                .toList();
    }

    /** Returns the parameter as JSON of any type, or null if it is missing, null or empty. */
    public @Nullable JsonNode json(String name) {
        return nested.containsKey(name)
                ? nested.get(name)
                : text(name).isEmpty() ? null : JsonMapper.shared().valueToTree(text(name));
    }

    /** Reads an object whose members are each a string, a number, a list of those, or null for no values. */
    public Map<String, List<String>> fields(String name) {
        JsonNode object = json(name);
        if (object != null && !object.isObject()) {
            throw ErrorCode.INVALID_REQUEST.problem(name + " must be an object, such as {\"user\": \"42\"}.");
        }
        Map<String, List<String>> fields = new LinkedHashMap<>();
        for (Map.Entry<String, JsonNode> field :
                object == null ? Set.<Map.Entry<String, JsonNode>>of() : object.properties()) {
            JsonNode value = field.getValue();
            List<JsonNode> items =
                    value.isArray() ? value.valueStream().toList() : value.isNull() ? List.of() : List.of(value);
            if (field.getKey().isEmpty()
                    || field.getKey().startsWith("_")
                    || items.stream().anyMatch(item -> item.isContainer() || item.isNull())) {
                throw ErrorCode.INVALID_REQUEST.problem(name + " cannot hold " + Problem.quote(field.getKey())
                        + ": a field's name does not start with _, and its value is a string or a list of strings.");
            }
            fields.put(field.getKey(), items.stream().map(JsonNode::asString).toList());
        }
        return fields;
    }

    public boolean flag(String name, boolean otherwise) {
        if (!text(name).matches("true|false|")) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    name + " is " + Problem.quote(text(name)) + ", but must be true or false.");
        }
        return text(name).isEmpty() ? otherwise : text(name).equals("true");
    }

    /** Null if it is missing or null. An empty string is refused, since it often comes from a script's unset variable. */
    public @Nullable String optional(String name) {
        if (!has(name) || nulls.contains(name)) {
            return null;
        }
        if (text(name).isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem(name + " is empty. Give it a value, or leave it out.");
        }
        return text(name);
    }

    public String required(String name) {
        if (text(name).isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem(name + " is missing or empty.");
        }
        return text(name);
    }

    /** One short line, such as a title. */
    public String label(String name, String otherwise) {
        String label = text(name).strip();
        if (!label.matches("\\P{Cc}{0,200}")) {
            throw ErrorCode.INVALID_REQUEST.problem(name + " must be one line of at most 200 characters.");
        }
        return label.isEmpty() ? otherwise : label;
    }

    /** Text that may have several lines, or null if it is blank. */
    public @Nullable String paragraphs(String name, int maxLength) {
        if (text(name).length() > maxLength) {
            throw ErrorCode.INVALID_REQUEST.problem(name + " can have at most " + maxLength + " characters.");
        }
        return text(name).isBlank() ? null : text(name);
    }

    /** Reads a positive whole number, or returns null if there is none. */
    public @Nullable Long count(String name) {
        String text = text(name).strip();
        if (!text.matches("([1-9]\\d{0,17})?")) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    name + " is " + Problem.quote(text) + ", but must be a whole number from 1.");
        }
        return text.isEmpty() ? null : Long.valueOf(text);
    }

    /** Reads a size, or returns null if there is none. */
    public @Nullable Long bytes(String name) {
        return text(name).isBlank() ? null : Numbers.bytes(name, text(name));
    }
}
