package dev.partwise.links.page;

import dev.partwise.links.Question;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;

/** A link's questions as the rows of its form. Row 3 has the inputs q3.name, q3.label and so on. */
final class QuestionRows {
    /** The form has a checkbox for each of these: ask_name and ask_email. */
    private static final List<Question> STANDARD =
            List.of(Question.of("name", "Your name", "text", true), Question.of("email", "Email", "email", true));

    private static final int MAX_NAME_LENGTH = 40;

    private QuestionRows() {}

    static void write(List<Question> questions, Map<String, String> form) {
        int at = 0;
        for (Question standard : STANDARD) {
            if (at < questions.size() && questions.get(at).equals(standard)) {
                form.put("ask_" + standard.name(), "true");
                at++;
            }
        }
        for (; at < questions.size(); at++) {
            Question question = questions.get(at);
            form.put("q" + at + ".name", question.name());
            form.put("q" + at + ".label", question.label());
            form.put("q" + at + ".type", question.type());
            form.put("q" + at + ".required", question.required() ? "true" : "");
            form.put("q" + at + ".choices", String.join("\n", question.choices()));
            form.put("q" + at + ".allow_types", String.join(",", question.allowTypes()));
        }
    }

    /** Returns the input name prefixes, such as "q3.", of the rows that are not empty. */
    static List<String> rows(Map<String, String> form) {
        return form.entrySet().stream()
                .filter(input -> input.getKey().matches("q\\d{1,4}\\.label")
                        && (!input.getValue().isBlank()
                                || isUnworded(input.getKey().replace("label", ""), form)))
                .map(input -> input.getKey().replace("label", ""))
                .toList();
    }

    static boolean isUnworded(String row, Map<String, String> form) {
        return form.getOrDefault(row + "label", "").isBlank()
                && !form.getOrDefault(row + "choices", "").isBlank();
    }

    /** A question keeps its name when its label changes, so that earlier answers still belong to it. */
    static List<Question> read(Map<String, String> form) {
        List<String> rows = rows(form);
        Set<String> names = new HashSet<>();
        rows.forEach(row -> names.add(form.getOrDefault(row + "name", "")));
        List<Question> questions = new ArrayList<>();
        for (Question standard : STANDARD) {
            if (form.containsKey("ask_" + standard.name()) && names.add(standard.name())) {
                questions.add(standard);
            }
        }
        for (String row : rows) {
            String label = form.getOrDefault(row + "label", "");
            String type = form.getOrDefault(row + "type", "text");
            String name = form.getOrDefault(row + "name", "");
            questions.add(new Question(
                    name.isEmpty() ? newName(label, names) : name,
                    label,
                    type,
                    !form.getOrDefault(row + "required", "").isEmpty(),
                    type.equals("choice") ? RequestForm.lines(form.getOrDefault(row + "choices", "")) : List.of(),
                    type.equals("file")
                            ? List.of(StringUtils.split(form.getOrDefault(row + "allow_types", ""), ','))
                            : List.of()));
        }
        return questions;
    }

    private static String newName(String label, Set<String> taken) {
        String words = label.toLowerCase(Locale.ROOT)
                .replaceAll("[^\\p{L}\\p{M}\\p{N}]+", "_")
                .replaceFirst("^(.{0," + MAX_NAME_LENGTH + "}).*", "$1")
                .replaceAll("^_|_$", "");
        String stem = Question.isUsable(words) ? words : "answer";
        String name = stem;
        for (int copy = 2; !taken.add(name); copy++) {
            name = stem + "_" + copy;
        }
        return name;
    }
}
