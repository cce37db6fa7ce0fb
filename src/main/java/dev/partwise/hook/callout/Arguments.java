package dev.partwise.hook.callout;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A command's argument list with placeholders. A user's value stays one argument and never becomes an option. */
final class Arguments {
    private static final Pattern PLACEHOLDER = Pattern.compile(
            "(?<!\\$)\\{(field\\.[^{}]++|type|event_id|id|url|upload_id|filename|path|content_type|size|sha256)}");
    private static final Pattern OPTION_NAME = Pattern.compile("-[^=]*");

    /** Longer values are treated as empty. Linux limits an argument to 128 KB, and the command would never start. */
    private static final int MAX_VALUE_LENGTH = 8192;

    private final List<String> templates;

    Arguments(List<String> templates) {
        if (PLACEHOLDER.matcher(templates.get(0)).find()) {
            throw new IllegalArgumentException("the program of a command cannot contain a placeholder");
        }
        for (String template : templates) {
            Matcher first = PLACEHOLDER.matcher(template);
            if (first.find()
                    && OPTION_NAME.matcher(template.substring(0, first.start())).matches()) {
                throw new IllegalArgumentException(
                        "in " + template + " a user's value would name the option. Write --name={placeholder}");
            }
        }
        this.templates = List.copyOf(templates);
    }

    /** An event without the sender's JSON, which no placeholder uses and which can be huge as a tree. */
    record EventWithoutJson(
            String type, @JsonIgnoreProperties("json") Map<String, JsonNode> data) {}

    static JsonNode read(String event) {
        return JsonMapper.shared().valueToTree(JsonMapper.shared().readValue(event, EventWithoutJson.class));
    }

    String program() {
        return templates.get(0);
    }

    List<String> fill(String eventId, JsonNode event) {
        List<String> arguments = new ArrayList<>();
        boolean optionsEnded = false;
        for (String template : templates) {
            Matcher placeholders = PLACEHOLDER.matcher(template);
            if (placeholders
                    .results()
                    .noneMatch(found -> value(found.group(1), eventId, event).isEmpty())) {
                String argument = placeholders.replaceAll(
                        found -> Matcher.quoteReplacement(value(found.group(1), eventId, event)));
                boolean becameOption = argument.startsWith("-") && !template.startsWith("-") && !optionsEnded;
                arguments.add(becameOption ? "./" + argument : argument);
            }
            optionsEnded |= template.equals("--");
        }
        return arguments;
    }

    /** Returns the placeholder's value, or "" if it has none. */
    private static String value(String name, String eventId, JsonNode event) {
        JsonNode data = event.path("data");
        String value = switch (name) {
            case "event_id" -> eventId;
            case "type" -> event.path("type").asString("");
            default ->
                name.startsWith("field.")
                        ? data.path("fields")
                                .path(name.substring("field.".length()))
                                .path(0)
                                .asString("")
                        : (data.has(name) ? data : data.path("files").path(0))
                                .path(name)
                                .asString("");
        };
        return value.length() > MAX_VALUE_LENGTH ? "" : value.replace('\0', '\uFFFD');
    }
}
