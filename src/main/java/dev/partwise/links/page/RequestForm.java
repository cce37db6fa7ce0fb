package dev.partwise.links.page;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.accounts.Passwords;
import dev.partwise.links.FileRequest;
import dev.partwise.links.Question;
import dev.partwise.links.RequestLinks;
import dev.partwise.links.UploadRules;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.text.Amount;
import dev.partwise.platform.text.Durations;
import dev.partwise.platform.text.Times;
import dev.partwise.upload.body.reader.PageForms;
import dev.partwise.upload.body.reader.Params;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
            "max_files",
            "max_bytes",
            "max_file_size",
            "folder",
            "allowed_origins",
            "keep_for",
            "redirect",
            "max_per_hour");

    /** The members that are lists with commas between their items. */
    private static final List<String> LISTS = List.of("allow_types", "allowed_origins", "notify", "remind");

    private static final String REMIND = "remind.";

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
        inputs.put("notify", String.join(", ", link.notified()));
        FormTimes.write("due_at", link.deadline().dueAt(), inputs);
        FormTimes.write("expires_at", link.access().expiresAt(), inputs);
        link.deadline().remind().forEach(span -> inputs.put(REMIND + span, "true"));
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
        for (FileKind kind : FileKind.ALL) {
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

    public boolean isUnworded(String row) {
        return QuestionRows.isUnworded(row, inputs);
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
        return FileKind.ALL;
    }

    /** The reminders to offer, longest first: the usual ones, and any others that the link has. */
    public List<String> reminders() {
        return Stream.concat(Stream.of("7d", "3d", "1d"), tickedReminders())
                .distinct()
                .sorted(Comparator.comparing((String span) -> requireNonNull(Durations.parse("remind", span)))
                        .reversed())
                .toList();
    }

    public boolean hasReminders() {
        return tickedReminders().findAny().isPresent();
    }

    private Stream<String> tickedReminders() {
        return inputs.keySet().stream()
                .filter(name -> name.matches("(?i)remind\\.[1-9]\\d{0,6} ?(?-i:[smhdwSHDW]?)"))
                .map(name -> name.substring(REMIND.length()));
    }

    /** What a document's row offers as its types, by the input's value. */
    public Map<String, String> typeChoices(String row) {
        Map<String, String> choices = new LinkedHashMap<>();
        choices.put("", "Whatever the link accepts");
        choices.put("application/pdf,image/*", "PDF or images");
        FileKind.ALL.forEach(kind -> choices.put(String.join(",", kind.types()), kind.label()));
        choices.putIfAbsent(get(row + "allow_types"), get(row + "allow_types"));
        return choices;
    }

    Params forNewLink(Instant now) {
        return params(members(), null, null, now);
    }

    /** Returns only the changed members, so that nothing is undone that was saved since the form was shown.  */
    Params changesSince(RequestForm shown, RequestForm present, Instant now) {
        ObjectNode changed = members();
        shown.members().forEachEntry((name, value) -> {
            if (value.equals(changed.get(name))) {
                changed.remove(name);
            }
        });
        if (changed.has("questions")) {
            changed.set(
                    "questions",
                    JsonMapper.shared()
                            .valueToTree(ListMerge.of(
                                    QuestionRows.read(shown.inputs),
                                    QuestionRows.read(inputs),
                                    QuestionRows.read(present.inputs),
                                    Question::name)));
        }
        for (String name : LISTS) {
            if (changed.has(name)) {
                changed.put(
                        name,
                        String.join(
                                ",", ListMerge.of(shown.items(name), items(name), present.items(name), item -> item)));
            }
        }
        return params(changed, shown.time("due_at"), shown.time("expires_at"), now);
    }

    private List<String> items(String member) {
        return lines(members().path(member).asString("").replace(',', '\n'));
    }

    @Nullable
    Instant time(String input) {
        ZonedDateTime time = FormTimes.read(input, inputs);
        return time == null ? null : time.toInstant();
    }

    private Params params(ObjectNode members, @Nullable Instant dueBefore, @Nullable Instant endBefore, Instant now) {
        FormTimes.addChange("due_at", inputs, dueBefore, members);
        FormTimes.addExpiry(inputs, endBefore, members);
        if (any("password", "remove_password")) {
            members.put("password", get("password"));
        }
        if (members.has("fields") && !lines(get("fields")).stream().allMatch(line -> line.contains("="))) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "Write each of the fixed fields on a line of its own, such as class=7b.");
        }
        if (rows().stream().anyMatch(this::isUnworded)) {
            throw ErrorCode.INVALID_REQUEST.problem("A question has choices, but no wording.");
        }
        Params params = Passwords.requireMinLength(PageForms.params(members, RequestLinks.params()));
        checkOpenUntilDue(params, endBefore, now);
        return params;
    }

    /** A new link expires after a week, which is easily overlooked beside a later due time. */
    private void checkOpenUntilDue(Params params, @Nullable Instant endBefore, Instant now) {
        ZonedDateTime due = FormTimes.read("due_at", inputs);
        ZonedDateTime time = Times.zoned("expires_at", params.text("expires_at"));
        Duration span = Durations.parse("expires_in", params.text("expires_in"));
        boolean changesEnd = params.has("expires_in") || params.has("expires_at");
        Instant end = time != null ? time.toInstant() : span != null ? now.plus(span) : changesEnd ? null : endBefore;
        if ((changesEnd || params.has("due_at")) && due != null && end != null && end.isBefore(due.toInstant())) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "The link would expire before the files are due. Let it expire later, or never.");
        }
    }

    private ObjectNode members() {
        ObjectNode members = JsonMapper.shared().createObjectNode();
        PLAIN.stream().filter(inputs::containsKey).forEach(name -> members.put(name, get(name)));
        members.put("listed", !any("unlisted"));
        members.put(
                "remind",
                String.join(
                        ",",
                        reminders().stream().filter(span -> any(REMIND + span)).toList()));
        members.set("questions", JsonMapper.shared().valueToTree(QuestionRows.read(inputs)));
        members.put(
                "allow_types",
                Stream.concat(
                                FileKind.ALL.stream()
                                        .filter(kind -> any(kind.input()))
                                        .flatMap(kind -> kind.types().stream()),
                                Stream.of(get("allow_types")))
                        .collect(Collectors.joining(",")));
        ObjectNode fields = members.putObject("fields");
        lines(get("fields"))
                .forEach(line -> fields.put(line.replaceFirst("\\s*=.*", ""), line.replaceFirst("^[^=]*=\\s*", "")));
        return members;
    }

    static List<String> lines(String text) {
        return text.lines().map(String::strip).filter(line -> !line.isEmpty()).toList();
    }
}
