package dev.partwise.links.inbox;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.links.Question;
import dev.partwise.links.recipient.Recipient;
import dev.partwise.platform.text.CaseFolding;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/**
 * Formats an upload's fields for display, using its link's questions as labels.
 *
 * @param recipient the person through whose own URL it came
 */
public record Answers(
        List<Question> questions,
        Map<String, List<String>> fields,
        @Nullable Recipient recipient) {
    private static final int MAX_LINES = 200;
    private static final int MAX_LABEL_LENGTH = 200;

    /** One question and its answer, or a field that no question asked for. */
    public record Line(String label, String value) {}

    /** Returns the lines that are not blank, questions first, with long values truncated. */
    public List<Line> lines(int maxLength) {
        return Stream.concat(
                        questions.stream().map(question -> new Line(question.label(), question.answerIn(fields))),
                        otherFields())
                .filter(line -> !line.value().isBlank())
                .limit(MAX_LINES)
                .map(line -> new Line(truncate(line.label(), MAX_LABEL_LENGTH), truncate(line.value(), maxLength)))
                .toList();
    }

    Stream<Line> otherFields() {
        return fields.entrySet().stream()
                .filter(field ->
                        questions.stream().noneMatch(question -> question.name().equals(field.getKey())))
                .map(field -> new Line(
                        field.getKey().equals("note") ? "Note" : field.getKey(),
                        String.join("\n", field.getValue()).strip()))
                .filter(line -> !line.value().isBlank());
    }

    /** The label of the document that this file is, or null. */
    public @Nullable String documentOf(StoredFile file) {
        return questions.stream()
                .filter(question -> question.asksForFiles() && question.name().equals(file.field()))
                .map(Question::label)
                .findFirst()
                .orElse(null);
    }

    /** Names the recipient, or the sender by the question "name", else the first short answer, else the email address, else "". */
    public String sender() {
        if (recipient != null) {
            return recipient.name();
        }
        return truncate(
                Stream.of(
                                given(question -> question.name().equalsIgnoreCase("name")
                                        && !question.type().equals("checkbox")),
                                ofType("text"),
                                ofType("email"))
                        .flatMap(List::stream)
                        .findFirst()
                        .orElse("")
                        .replaceAll("\\s+", " "),
                MAX_LABEL_LENGTH);
    }

    /** Is equal for uploads from the same sender. Without an email address, all short answers and choices must match. */
    String identity() {
        List<String> emails = ofType("email");
        return DigestUtils.sha256Hex(CaseFolding.fold(sender() + "\n"
                + String.join(
                        "\n",
                        emails.isEmpty()
                                ? given(question -> question.type().matches("text|choice")).stream()
                                        .sorted(String.CASE_INSENSITIVE_ORDER)
                                        .toList()
                                : emails)));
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

    private static String truncate(String text, int maxLength) {
        return text.length() <= maxLength
                ? text
                : text.substring(0, Character.isLowSurrogate(text.charAt(maxLength)) ? maxLength - 1 : maxLength) + "…";
    }
}
