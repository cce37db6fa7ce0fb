package dev.partwise.links;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.upload.body.reader.Params;
import java.text.Normalizer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/**
 * What a request link asks its senders. The answer is the upload's field of that name or, for a document,
 * the files in that field.
 *
 * @param choices empty unless the type is choice
 * @param allowTypes for the type file, in place of those of the link
 */
public record Question(
        String name,
        String label,
        String type,
        boolean required,
        List<String> choices,

        @JsonProperty("allow_types") @JsonInclude(JsonInclude.Include.NON_EMPTY)
        List<String> allowTypes) {

    static final List<String> TYPES = List.of("text", "long_text", "email", "choice", "checkbox", "file");

    /** Names that every upload protocol can carry. A tus metadata key cannot contain a space or a comma. */
    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{M}\\p{N}_.-]{0,63}");

    /** Field names that upload protocols use themselves. */
    private static final Pattern RESERVED = Pattern.compile(
            "filename|relativePath|hold|base64_file|dz(uuid|chunk|total).*|(resumable|flow)(Identifier|Chunk|Total|Current|Filename|RelativePath|Type).*");

    private static final Pattern BLANK = Pattern.compile("[\\p{Z}\\p{Cc}\\p{Cf}]*+");
    private static final Pattern EMAIL = Pattern.compile(
            "[^\\p{Z}\\p{C}@<>()\\[\\],;:\"\\\\]{1,64}@[\\p{L}\\p{M}\\p{N}-]{1,63}(?:\\.[\\p{L}\\p{M}\\p{N}-]{1,63}){0,20}");
    private static final Pattern YES = Pattern.compile("(?i)true|yes|on|1");
    private static final Pattern NO = Pattern.compile("(?i)false|no|off|0");
    private static final int MAX_CHOICES = 100;

    /** Earlier formats have no allowTypes. */
    public Question {
        allowTypes = requireNonNullElse(allowTypes, List.of());
    }

    public static Question of(String name, String label, String type, boolean required) {
        return new Question(name, label, type, required, List.of(), List.of());
    }

    public boolean asksForFiles() {
        return type.equals("file");
    }

    public Question optional() {
        return new Question(name, label, type, false, choices, allowTypes);
    }

    static Question read(JsonNode given) {
        if (!given.isObject()) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "It must be an object, such as {\"name\": \"email\", \"type\": \"email\"}.");
        }
        Params params = Params.of(given, "name", "label", "type", "required", "choices", "allow_types");
        String name = params.required("name");
        if (!isUsable(name)) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "Its name cannot be " + Problem.quote(name)
                            + (RESERVED.matcher(name).matches()
                                    ? ", which upload clients use for themselves."
                                    : ". Use up to 64 letters, digits, dots, dashes and underscores, and start with a letter or a digit."));
        }
        String type = params.label("type", "text");
        if (!TYPES.contains(type)) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "Its type is " + Problem.quote(type) + ", but can be " + String.join(", ", TYPES) + ".");
        }
        List<String> choices = params.list("choices");
        if (type.equals("choice") == choices.isEmpty()
                || choices.size() > MAX_CHOICES
                || !choices.stream().allMatch(choice -> choice.matches("\\P{Cc}{1,200}"))) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    type.equals("choice")
                            ? "It needs 1 to " + MAX_CHOICES + " choices, each one line of at most 200 characters."
                            : "It can have choices only if its type is choice.");
        }
        List<String> types = UploadRules.readTypes(params.list("allow_types"));
        if (!types.isEmpty() && !type.equals("file")) {
            throw ErrorCode.INVALID_REQUEST.problem("It can have allow_types only if its type is file.");
        }
        return new Question(name, params.label("label", name), type, params.flag("required", false), choices, types);
    }

    public static boolean isUsable(String name) {
        return NAME.matcher(name).matches() && !RESERVED.matcher(name).matches();
    }

    /** Returns the answer, if any. Refuses an invalid one, a missing required one, and several that differ. */
    public Optional<String> check(List<String> values) {
        if (values.isEmpty()) {
            checkOne("");
        }
        values.forEach(this::checkOne);
        List<String> answers =
                values.stream().filter(value -> !isBlank(value)).distinct().toList();
        if (answers.size() > 1) {
            throw refusal("has more than one answer. Give one.");
        }
        return answers.stream().findFirst();
    }

    public void checkOne(String value) {
        String answer = value.strip();
        if (isBlank(answer)) {
            if (required) {
                throw refusal(type.equals("checkbox") ? "must be ticked." : "needs an answer.");
            }
        } else if (type.equals("email") && !EMAIL.matcher(answer).matches()) {
            throw refusal("needs an email address such as name@example.org, not " + Problem.quote(answer) + ".");
        } else if (type.equals("choice")
                && choices.stream().noneMatch(choice -> composed(choice).equals(composed(answer)))) {
            throw refusal(
                    "cannot be " + Problem.quote(answer) + ". Choose one of: " + String.join(", ", choices) + ".");
        } else if (type.equals("checkbox") && !YES.matcher(answer).matches()) {
            if (required || !NO.matcher(answer).matches()) {
                throw refusal(
                        required
                                ? "must be ticked. Send true."
                                : "takes true or false, not " + Problem.quote(answer) + ".");
            }
        }
    }

    /** Returns this question's answer from an upload's fields, formatted for display, or "". */
    public String answerIn(Map<String, List<String>> fields) {
        String answer = String.join("\n", fields.getOrDefault(name, List.of())).strip();
        if (type.equals("checkbox")
                && (YES.matcher(answer).matches() || NO.matcher(answer).matches())) {
            return YES.matcher(answer).matches() ? "Yes" : "No";
        }
        return isBlank(answer) ? "" : answer;
    }

    public static boolean isBlank(String value) {
        return BLANK.matcher(value).matches();
    }

    private static String composed(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFC);
    }

    private Problem refusal(String fault) {
        return ErrorCode.INVALID_REQUEST.problem(
                "The question “" + label + "” " + (label.equals(name) ? "" : "(" + name + ") ") + fault);
    }
}
