package dev.partwise.links.page;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.accounts.Passwords;
import dev.partwise.links.FileRequest;
import dev.partwise.links.RequestLinks;
import dev.partwise.links.UploadRules;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.Amount;
import dev.partwise.upload.body.reader.PageForms;
import dev.partwise.upload.body.reader.Params;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** The inputs of the request link form, as submitted or as filled in from an existing link. */
public record RequestForm(Map<String, String> inputs) {
    static final RequestForm NEW = new RequestForm(Map.of("expires_in", "7d"));

    /** Inputs that map directly to API members. */
    private static final List<String> PLAIN = List.of(
            "title",
            "description",
            "notify",
            "expires_in",
            "max_files",
            "max_bytes",
            "max_file_size",
            "folder",
            "allowed_origins",
            "keep_for",
            "redirect",
            "max_per_hour");

    private static final List<FileKind> KINDS = List.of(
            new FileKind("type_images", "Images", List.of("image/*")),
            new FileKind("type_pdf", "PDF", List.of("application/pdf")),
            new FileKind(
                    "type_office",
                    "Office documents",
                    List.of(
                            "application/msword",
                            "application/vnd.ms-excel",
                            "application/vnd.ms-powerpoint",
                            "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
                            "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
                            "application/vnd.openxmlformats-officedocument.presentationml.presentation",
                            "application/vnd.oasis.opendocument.text",
                            "application/vnd.oasis.opendocument.spreadsheet",
                            "application/vnd.oasis.opendocument.presentation")),
            new FileKind("type_video", "Videos", List.of("video/*")),
            new FileKind("type_audio", "Audio", List.of("audio/*")));

    /** The labels of the inputs that a browser does not check by itself. */
    private static final Map<String, String> LABELS = Map.of(
            "folder",
            "Save in folder",
            "expires_in",
            "Expires after",
            "keep_for",
            "Delete uploads after",
            "allow_types",
            "Other file types",
            "allowed_origins",
            "Allowed websites",
            "redirect",
            "Thank-you page",
            "fields",
            "Fixed fields",
            "max_bytes",
            "Size limit",
            "max_file_size",
            "Size limit per file");

    /** A group of media types that one checkbox allows. */
    public record FileKind(String input, String label, List<String> types) {}

    static RequestForm of(Map<String, String> sent) {
        Map<String, String> inputs = new LinkedHashMap<>(sent);
        // Browsers send line ends as CR LF.
        inputs.replaceAll((name, value) -> value.replace("\r\n", "\n"));
        return new RequestForm(inputs);
    }

    static RequestForm of(FileRequest link) {
        UploadRules rules = link.rules();
        Map<String, String> inputs = new LinkedHashMap<>();
        Map<String, @Nullable Object> view = link.view("");
        PLAIN.forEach(name -> inputs.put(name, Objects.toString(view.get(name), "")));
        inputs.put("keep_for", amount(rules.keepFor(), Amount.Unit.DAYS));
        // Normalized as a browser will send it back, so that it does not look changed.
        inputs.put(
                "description",
                requireNonNullElse(link.questionnaire().description(), "")
                        .strip()
                        .replaceAll("\r\n?", "\n"));
        inputs.put("notify", String.join(", ", link.questionnaire().recipients()));
        inputs.put("allowed_origins", String.join(", ", rules.allowedOrigins()));
        inputs.put("max_bytes", amount(link.maxBytes(), Amount.Unit.MB));
        inputs.put("max_file_size", amount(rules.maxFileSize(), Amount.Unit.MB));
        inputs.put("unlisted", link.listed() ? "" : "true");
        inputs.put(
                "fields",
                rules.fields().entrySet().stream()
                        .map(field -> field.getKey() + "=" + field.getValue())
                        .collect(Collectors.joining("\n")));
        List<String> types = new ArrayList<>(rules.allowTypes());
        for (FileKind kind : KINDS) {
            if (types.containsAll(kind.types())) {
                types.removeAll(kind.types());
                inputs.put(kind.input(), "true");
            }
        }
        inputs.put("allow_types", String.join(", ", types));
        QuestionRows.write(link.questionnaire().questions(), inputs);
        return new RequestForm(inputs);
    }

    /** Formats a stored amount as the page will send it back. */
    private static String amount(@Nullable Object stored, Amount.Unit kind) {
        return Amount.of(Objects.toString(stored, ""), kind).text();
    }

    public String get(String input) {
        return inputs.getOrDefault(input, "");
    }

    /** Whether any of them is filled in or ticked. */
    public boolean any(String... names) {
        return Stream.of(names).anyMatch(name -> !get(name).isEmpty());
    }

    public List<String> rows() {
        return QuestionRows.rows(inputs);
    }

    /** Returns an unused row number. */
    public int freeRow() {
        return 1
                + rows().stream()
                        .mapToInt(row -> Integer.parseInt(row.replaceAll("\\D", "")))
                        .max()
                        .orElse(0);
    }

    public List<FileKind> kinds() {
        return KINDS;
    }

    Params forNewLink() {
        return params(members());
    }

    /** Returns only the changed members, because the form shows some inexactly. An empty expiry changes nothing. */
    Params changesTo(FileRequest link) {
        ObjectNode changed = members();
        of(link).members().forEachEntry((name, value) -> {
            if (value.equals(changed.get(name))) {
                changed.remove(name);
            }
        });
        if (any("remove_expiry")) {
            if (any("expires_in")) {
                throw ErrorCode.INVALID_REQUEST.problem(
                        "Either fill in “Expires after” or tick “Never expire”, not both.");
            }
            changed.put("expires_in", "");
        }
        return params(changed);
    }

    private Params params(ObjectNode members) {
        if (any("password", "remove_password")) {
            members.put("password", get("password"));
        }
        if (members.has("fields") && !lines(get("fields")).stream().allMatch(line -> line.contains("="))) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "Write each of the fixed fields on a line of its own, such as class=7b.");
        }
        return Passwords.requireMinLength(PageForms.params(members, RequestLinks.params()));
    }

    private ObjectNode members() {
        ObjectNode members = JsonMapper.shared().createObjectNode();
        PLAIN.stream().filter(inputs::containsKey).forEach(name -> members.put(name, get(name)));
        members.put("listed", !any("unlisted"));
        members.set("questions", JsonMapper.shared().valueToTree(QuestionRows.read(inputs)));
        members.put(
                "allow_types",
                Stream.concat(
                                KINDS.stream().filter(kind -> any(kind.input())).flatMap(kind -> kind.types().stream()),
                                Stream.of(get("allow_types")))
                        .collect(Collectors.joining(",")));
        ObjectNode fields = members.putObject("fields");
        lines(get("fields"))
                .forEach(line -> fields.put(line.replaceFirst("\\s*=.*", ""), line.replaceFirst("^[^=]*=\\s*", "")));
        return members;
    }

    /** Replaces the API member's name at the start of an error message with the form's label for it. */
    static Problem withFormLabels(Problem problem) {
        Matcher member = Pattern.compile("^(In )?(" + String.join("|", LABELS.keySet()) + ")\\b")
                .matcher(problem.detail());
        return member.find()
                ? problem.code().problem(member.replaceFirst("$1“" + LABELS.get(member.group(2)) + "”"))
                : problem;
    }

    static List<String> lines(String text) {
        return text.lines().map(String::strip).filter(line -> !line.isEmpty()).toList();
    }
}
