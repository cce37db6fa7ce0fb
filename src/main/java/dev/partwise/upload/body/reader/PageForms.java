package dev.partwise.upload.body.reader;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.text.Amount;
import dev.partwise.upload.body.Body;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Reads a web page's form as API parameters. On a page, a duration or a size is an {@link Amount}. */
public final class PageForms {
    private static final List<String> AMOUNTS =
            List.of("expires_in", "keep_for", "max_bytes", "max_file_size", "quota");

    /** The hidden input in which a form with the attribute data-edit has its inputs as they were shown, in JSON. */
    public static final String SHOWN = "_shown";

    private PageForms() {}

    /** Leaves out what an edit form was shown with, so that an old tab does not undo what has been saved since. */
    public static Params read(HttpServletRequest request, Limits limits, String... known) throws IOException {
        Map<String, String> inputs = new LinkedHashMap<>(inputs(request, limits));
        // A form cannot leave out a list in which "all" is chosen.
        inputs.remove("space", "");
        shown(request, limits).ifPresent(shown -> inputs.entrySet().removeAll(shown.entrySet()));
        return params(JsonMapper.shared().valueToTree(inputs), known);
    }

    /** Returns the inputs as typed, with each amount joined to its unit. */
    public static Map<String, String> inputs(HttpServletRequest request, Limits limits) throws IOException {
        Body body = Params.body(request, limits);
        if (body.json() != null) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "This URL accepts only the form of a web page. Send JSON to the routes under /api/.");
        }
        Map<String, String> inputs = new LinkedHashMap<>();
        body.fields().keySet().forEach(name -> inputs.put(name, body.field(name)));
        return Amount.joined(inputs);
    }

    /** The inputs of an edit form before anything was typed, in the form that {@link #inputs} gives them. */
    public static Optional<Map<String, String>> shown(HttpServletRequest request, Limits limits) throws IOException {
        try {
            return Params.body(request, limits).options(SHOWN).stream()
                    .findFirst()
                    .map(json -> {
                        Map<String, String> shown = new LinkedHashMap<>();
                        JsonMapper.shared()
                                .readTree(json.value())
                                .forEachEntry((name, value) -> shown.put(name, value.asString("")));
                        return Amount.joined(shown);
                    });
        } catch (JacksonException e) {
            throw ErrorCode.INVALID_REQUEST.problem("The form is damaged. Load the page again.");
        }
    }

    /** Rejects an amount without a unit, which the API would read as seconds or bytes. */
    public static Params params(JsonNode members, String... known) {
        Params params = Params.of(members, known);
        for (String name : AMOUNTS) {
            if (params.text(name).strip().matches("[\\d.]+")) {
                throw ErrorCode.INVALID_REQUEST.problem(
                        name + " is " + Problem.quote(params.text(name)) + " with no unit. Choose one.");
            }
        }
        return params;
    }
}
