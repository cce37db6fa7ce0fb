package dev.partwise.links;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.upload.body.reader.Params;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A request link's description, questions and mail recipients. The component names are stored as JSON.
 *
 * @param recipients the API's member notify
 * @param baseUrl the server's URL as the owner used it when setting the recipients. Mails use it, because a sender's
 *     Host header cannot be trusted
 */
public record Questionnaire(
        @Nullable String description, List<Question> questions, List<String> recipients, String baseUrl) {
    static final Questionnaire NONE = new Questionnaire(null, List.of(), List.of(), "");
    static final List<String> MEMBERS = List.of("description", "questions", "notify");

    private static final int MAX_DESCRIPTION_LENGTH = 10_000;
    private static final int MAX_QUESTIONS = 50;
    private static final int MAX_RECIPIENTS = 20;

    /** A bare email address, which every mail server reads the same way. */
    private static final Pattern EMAIL =
            Pattern.compile("(?=.{3,254}$)[\\w'+=&#-]++(?:\\.[\\w'+=&#-]++)*+@[A-Za-z0-9-]++(?:\\.[A-Za-z0-9-]++)*+");

    /** Returns a copy in which the given parameters replace the current values. */
    Questionnaire with(Params params, Caller owner) {
        List<String> newRecipients = params.has("notify") ? readRecipients(params.list("notify")) : recipients;
        return new Questionnaire(
                params.has("description") ? readDescription(params.text("description")) : description,
                params.has("questions") ? readQuestions(params.json("questions")) : questions,
                newRecipients,
                params.has("notify") && !newRecipients.isEmpty() ? owner.baseUrl() : baseUrl);
    }

    private static @Nullable String readDescription(String text) {
        if (text.length() > MAX_DESCRIPTION_LENGTH) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "description can have at most " + MAX_DESCRIPTION_LENGTH + " characters.");
        }
        return text.isBlank() ? null : text;
    }

    private static List<Question> readQuestions(@Nullable JsonNode list) {
        if (list == null) {
            return List.of();
        }
        if (!list.isArray() || list.size() > MAX_QUESTIONS) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "questions must be a list of at most " + MAX_QUESTIONS + " objects.");
        }
        Map<String, Question> questions = new LinkedHashMap<>();
        for (JsonNode item : list) {
            try {
                Question question = Question.read(item);
                if (questions.putIfAbsent(question.name(), question) != null) {
                    throw ErrorCode.INVALID_REQUEST.problem(
                            "An earlier one has the name " + Problem.quote(question.name()) + " too.");
                }
            } catch (Problem fault) {
                String known = item.path("label").asString(item.path("name").asString(""));
                throw ErrorCode.INVALID_REQUEST.problem("Number " + (questions.size() + 1) + " of the questions"
                        + (known.isEmpty() ? "" : ", " + Problem.quote(known) + ",") + " is wrong. " + fault.detail());
            }
        }
        return List.copyOf(questions.values());
    }

    private static List<String> readRecipients(List<String> addresses) {
        if (addresses.size() > MAX_RECIPIENTS) {
            throw ErrorCode.INVALID_REQUEST.problem("notify can hold at most " + MAX_RECIPIENTS + " addresses.");
        }
        for (String address : addresses) {
            if (!EMAIL.matcher(address).matches()) {
                throw ErrorCode.INVALID_REQUEST.problem(
                        "The address to notify, " + Problem.quote(address)
                                + ", is not one such as name@example.org. Write it in ASCII, with no name, and put commas between several.");
            }
        }
        return addresses;
    }

    void addTo(Map<String, @Nullable Object> view) {
        view.put("description", description);
        view.put("questions", questions);
        view.put("notify", recipients);
    }
}
