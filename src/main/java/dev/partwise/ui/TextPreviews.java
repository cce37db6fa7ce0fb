package dev.partwise.ui;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Memory;
import dev.partwise.preview.reading.Readings;
import dev.partwise.preview.source.Source;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import tools.jackson.databind.json.JsonMapper;

/** Reads one page of a text or a workbook, with the user's options. */
@Component
final class TextPreviews {
    private static final int PAGE = 200;
    private static final int LARGEST_PAGE = 2 << 20;
    /** The memory for each byte of the JSON result, as objects and then as HTML. */
    private static final int AS_PAGE = 30;

    private static final int MOST_MARKDOWN_LINES = 20_000;

    /** Such a file can begin like UTF-16, and then fails as badly encoded text rather than as binary. */
    private static final Pattern NEVER_TEXT = Pattern.compile(
            "(image|audio|video|font|model)/.*|application/(octet-stream|zip|msword|vnd\\.ms-(?!excel).*)");

    private final Readings readings;

    TextPreviews(Readings readings) {
        this.readings = readings;
    }

    /** The page's model. It has the parsed text, or the reason why there is none, or an error in the options. */
    Map<String, Object> of(StoredFile file, Map<String, String> parameters) throws IOException {
        ReadingOptionsForm choices = new ReadingOptionsForm(parameters);
        TextForm wanted = TextForm.of(file, parameters.get("as"));
        boolean workbook = TextForm.isWorkbook(file);
        Map<String, Object> model = new HashMap<>(Map.of("kind", "none", "wanted", wanted.key()));
        TextForm shown = null;
        for (TextForm form : wanted == TextForm.LINES || workbook ? List.of(wanted) : List.of(wanted, TextForm.LINES)) {
            try {
                Map<String, String> asked = choices.parameters();
                asked.put("offset", parameters.getOrDefault("offset", ""));
                model.putAll(form == TextForm.MARKDOWN ? markdown(file, asked) : page(file, form, asked));
                model.putAll(Map.of("kind", form.key(), "query", choices.query(form)));
                if (model.get("reading") instanceof Map<?, ?> reading) {
                    model.put(
                            "warnings",
                            texts(reading.get("warnings")).stream()
                                    .map(warning -> choices.linked(warning, form))
                                    .toList());
                }
                shown = form;
                break;
            } catch (Problem problem) {
                if (problem.code() == ErrorCode.INVALID_REQUEST) {
                    model.putAll(Map.of("kind", "refused", "problem", problem));
                    break;
                }
                if (problem.code() != ErrorCode.UNREADABLE && problem.code() != ErrorCode.TOO_LARGE) {
                    throw problem;
                }
                if (Source.isAboutBinary(problem)
                        || (choices.isEmpty()
                                && NEVER_TEXT.matcher(file.contentType()).matches())) {
                    model.remove("reason");
                } else {
                    model.put("reason", ReadingOptionsForm.inWords(problem.detail()));
                }
            }
        }
        List<String> sheets =
                model.get("reading") instanceof Map<?, ?> reading ? texts(reading.get("sheets")) : List.of();
        workbook |= !sheets.isEmpty();
        if (shown == wanted && !workbook) {
            TextForm other = other(file, wanted);
            model.putAll(Map.of("otherQuery", choices.query(other), "otherLabel", other.label));
        }
        // Offer the options only if they can help. None makes a zip readable.
        if (shown != null
                || !choices.isEmpty()
                || model.containsKey("problem")
                || file.contentType().startsWith("text/")
                || String.valueOf(model.get("reason")).contains("Reading options")) {
            model.putAll(Map.of(
                    "fields",
                    choices.fields(wanted, workbook, sheets),
                    "chosen",
                    !choices.isEmpty(),
                    "workbook",
                    workbook));
        }
        return model;
    }

    /** The form that the link beside the text switches to. */
    private static TextForm other(StoredFile file, TextForm shown) {
        if (shown != TextForm.LINES) {
            return TextForm.LINES;
        }
        TextForm named = TextForm.named(file);
        return named == TextForm.LINES ? TextForm.ROWS : named;
    }

    /** Reads fewer lines if they are long. */
    private Map<String, Object> page(StoredFile file, TextForm form, Map<String, String> asked) throws IOException {
        if (form == TextForm.ROWS) {
            asked.put("types", "false");
        }
        for (int limit = PAGE; limit > 0; limit /= 10) {
            Map<?, ?> reading = read(file, form, asked, limit);
            if (reading != null) {
                return Map.of("reading", reading, "step", limit);
            }
        }
        throw ErrorCode.TOO_LARGE.problem("The lines are too long to show here.");
    }

    private Map<String, Object> markdown(StoredFile file, Map<String, String> asked) throws IOException {
        asked.remove("offset");
        // No encoding takes more than four bytes for a character.
        Map<?, ?> reading = file.size() > 4L * Markdown.MOST_CHARACTERS
                ? null
                : read(file, TextForm.LINES, asked, MOST_MARKDOWN_LINES);
        if (reading == null
                || (reading.get("total") instanceof Number total && total.longValue() > MOST_MARKDOWN_LINES)) {
            throw Markdown.tooLong();
        }
        return Map.of("reading", reading, "html", Markdown.html(String.join("\n", texts(reading.get("lines")))));
    }

    /** Returns null if the result is too large for a page. */
    private @Nullable Map<?, ?> read(StoredFile file, TextForm form, Map<String, String> asked, int limit)
            throws IOException {
        asked.put("limit", String.valueOf(limit));
        try (InputStream in = readings.read(file, form.key(), asked)) {
            byte[] json = in.readNBytes(LARGEST_PAGE);
            if (json.length == LARGEST_PAGE) {
                return null;
            }
            Memory.current().reserveAtMost((long) AS_PAGE * json.length);
            return JsonMapper.shared().readValue(json, Map.class);
        }
    }

    private static List<String> texts(@Nullable Object member) {
        return member instanceof List<?> list
                ? list.stream().map(String::valueOf).toList()
                : List.of();
    }
}
