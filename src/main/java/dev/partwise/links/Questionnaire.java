package dev.partwise.links;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.text.EmailAddresses;
import dev.partwise.upload.body.reader.Params;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A request link's description, questions and the addresses that it notifies. The component names are stored as JSON.
 *
 * @param notified the API's member notify
 * @param baseUrl the server's URL as the owner used it when setting those addresses. Mails use it, because a sender's
 *     Host header cannot be trusted
 * @param addedBy the id of the account that added each address
 */
public record Questionnaire(
        @Nullable String description,
        List<Question> questions,
        @JsonProperty("recipients") List<String> notified,
        String baseUrl,
        Map<String, String> addedBy) {
    /** Earlier formats have no addedBy. */
    public Questionnaire {
        addedBy = requireNonNullElse(addedBy, Map.of());
    }

    static final Questionnaire NONE = new Questionnaire(null, List.of(), List.of(), "", Map.of());
    static final List<String> MEMBERS = List.of("description", "questions", "notify");

    private static final int MAX_DESCRIPTION_LENGTH = 10_000;
    private static final int MAX_QUESTIONS = 50;
    static final int MAX_NOTIFIED = 20;

    /** Returns a copy in which the given parameters replace the current values. */
    Questionnaire with(Params params, Caller owner) {
        List<String> addresses = params.has("notify") ? readNotified(params.list("notify")) : notified;
        return new Questionnaire(
                params.has("description") ? params.paragraphs("description", MAX_DESCRIPTION_LENGTH) : description,
                params.has("questions") ? readQuestions(params.json("questions")) : questions,
                addresses,
                params.has("notify") && !addresses.isEmpty() ? owner.baseUrl() : baseUrl,
                addresses.stream()
                        .collect(Collectors.toMap(
                                address -> address, address -> addedBy.getOrDefault(address, owner.actorId()))));
    }

    Questionnaire withNotified(List<String> others) {
        Map<String, String> kept = new HashMap<>(addedBy);
        kept.keySet().retainAll(others);
        return new Questionnaire(description, questions, others, baseUrl, kept);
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

    static List<String> readNotified(List<String> addresses) {
        if (addresses.size() > MAX_NOTIFIED) {
            throw ErrorCode.INVALID_REQUEST.problem("notify can hold at most " + MAX_NOTIFIED + " addresses.");
        }
        for (String address : addresses) {
            if (!EmailAddresses.isBare(address)) {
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
    }
}
