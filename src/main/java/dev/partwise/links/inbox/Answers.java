package dev.partwise.links.inbox;

import dev.partwise.links.Question;
import dev.partwise.platform.text.CaseFolding;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;

/** An upload's fields as a person reads them, in the light of its link's questions. */
public record Answers(List<Question> questions, Map<String, List<String>> fields) {
    private static final int MOST_SHOWN = 200;
    private static final int LONGEST_LABEL = 200;

    /** One question and its answer, or a field that no question asked for. */
    public record Line(String label, String value) {}

    /** Those that are not blank, the questions first, with long values cut. */
    public List<Line> lines(int longest) {
        return Stream.concat(
                        questions.stream().map(question -> new Line(question.label(), question.answerIn(fields))),
                        unasked())
                .filter(line -> !line.value().isBlank())
                .limit(MOST_SHOWN)
                .map(line -> new Line(cut(line.label(), LONGEST_LABEL), cut(line.value(), longest)))
                .toList();
    }

    Stream<Line> unasked() {
        return fields.entrySet().stream()
                .filter(field ->
                        questions.stream().noneMatch(question -> question.name().equals(field.getKey())))
                .map(field -> new Line(
                        field.getKey().equals("note") ? "Note" : field.getKey(),
                        String.join("\n", field.getValue()).strip()))
                .filter(line -> !line.value().isBlank());
    }

    /** The answer to the question called name, else the first short answer, else the email address, else "". */
    public String sender() {
        return cut(
                Stream.of(
                                given(question -> question.name().equalsIgnoreCase("name")
                                        && !question.type().equals("checkbox")),
                                ofType("text"),
                                ofType("email"))
                        .flatMap(List::stream)
                        .findFirst()
                        .orElse("")
                        .replaceAll("\\s+", " "),
                LONGEST_LABEL);
    }

    /** Equal for two uploads of one sender. With no email address to go by, all short answers have to agree. */
    String identity() {
        List<String> emails = ofType("email");
        return DigestUtils.sha256Hex(
                CaseFolding.fold(sender() + "\n" + String.join("\n", emails.isEmpty() ? ofType("text") : emails)));
    }

    private List<String> ofType(String type) {
        return given(question -> question.type().equals(type));
    }

    private List<String> given(Predicate<Question> wanted) {
        return questions.stream()
                .filter(wanted)
                .map(question -> question.answerIn(fields))
                .filter(answer -> !answer.isEmpty())
                .toList();
    }

    private static String cut(String text, int longest) {
        return text.length() <= longest
                ? text
                : text.substring(0, Character.isLowSurrogate(text.charAt(longest)) ? longest - 1 : longest) + "…";
    }
}
