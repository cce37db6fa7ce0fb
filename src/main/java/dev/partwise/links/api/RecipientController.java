package dev.partwise.links.api;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.download.CsvDownload;
import dev.partwise.links.FileRequest;
import dev.partwise.links.FolderPattern;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.Question;
import dev.partwise.links.checklist.Checklists;
import dev.partwise.links.checklist.RecipientProgress;
import dev.partwise.links.checklist.Reminders;
import dev.partwise.links.checklist.RequestRecipients;
import dev.partwise.links.recipient.Contact;
import dev.partwise.links.recipient.ContactList;
import dev.partwise.links.recipient.Recipient;
import dev.partwise.links.recipient.RecipientRows;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.http.query.ListParameters;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.JsonNode;

/** The API for the recipients of a request link. */
@RestController
@RequestMapping("/api/requests/{id}")
final class RecipientController {
    private final Links links;
    private final RecipientRows rows;
    private final RequestRecipients recipients;
    private final Checklists checklists;
    private final Reminders reminders;
    private final LinkViews views;
    private final Limits limits;

    RecipientController(
            Links links,
            RecipientRows rows,
            RequestRecipients recipients,
            Checklists checklists,
            Reminders reminders,
            LinkViews views,
            Settings settings) {
        this.links = links;
        this.rows = rows;
        this.recipients = recipients;
        this.checklists = checklists;
        this.reminders = reminders;
        this.views = views;
        this.limits = settings.limits();
    }

    @PostMapping("/recipients")
    @ResponseStatus(HttpStatus.CREATED)
    Map<String, Object> add(Caller caller, @PathVariable String id, HttpServletRequest request) throws IOException {
        FileRequest link = link(caller, id);
        Params params = Params.read(request, limits, Params.LONG_LIST, "recipients", "send");
        List<Recipient> added = recipients
                .add(caller, id, contacts(params.json("recipients")), params.flag("send", false))
                .recipients();
        return Map.of("recipients", views.of(link, checklists.of(link, added), caller));
    }

    /** A list of objects, or text as it is pasted on the page. */
    private static List<Contact> contacts(@Nullable JsonNode given) {
        if (given != null && given.isString()) {
            return ContactList.parse(given.asString());
        }
        if (given == null || !given.isArray() || !given.valueStream().allMatch(JsonNode::isObject)) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "recipients must be a list such as [{\"name\": \"Ada\", \"email\": \"ada@example.org\"}].");
        }
        List<Contact> contacts = new ArrayList<>();
        for (JsonNode item : given) {
            try {
                Params person = Params.of(item, "name", "email");
                contacts.add(Contact.of(person.text("name"), person.text("email")));
            } catch (Problem fault) {
                throw ErrorCode.INVALID_REQUEST.problem(
                        "Number " + (contacts.size() + 1) + " of the recipients is wrong. " + fault.detail());
            }
        }
        return contacts;
    }

    @GetMapping("/recipients")
    Map<String, @Nullable Object> list(
            Caller caller,
            @PathVariable String id,
            @RequestParam @Nullable Integer limit,
            @RequestParam @Nullable String cursor) {
        FileRequest link = link(caller, id);
        Paging.Page<Recipient> page = rows.page(id, Paging.of(limit, cursor));
        return new Paging.Page<>(views.of(link, checklists.of(link, page.items()), caller), page.next())
                .named("recipients");
    }

    /** For a mail merge, where the server sends no mail itself. */
    @GetMapping("/recipients/csv")
    @ListParameters({})
    void csv(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        FileRequest link = link(caller, id);
        caller.role().require(Role.EDITOR, "see the URLs of its links");
        List<RecipientProgress> all = checklists.all(link);
        CsvDownload.send(
                FolderPattern.segment(link.title()) + " links",
                table -> {
                    table.row(Stream.of("Name", "Email", "Link", "Status", "Missing"));
                    for (RecipientProgress one : all) {
                        table.row(Stream.of(
                                one.recipient().name(),
                                requireNonNullElse(one.recipient().email(), ""),
                                caller.baseUrl() + link.through(one.recipient()).path(),
                                one.status(),
                                one.missing().stream().map(Question::label).collect(Collectors.joining(", "))));
                    }
                },
                request,
                response);
    }

    @GetMapping("/recipients/{recipient}")
    LinkViews.RequestRecipient get(Caller caller, @PathVariable String id, @PathVariable String recipient) {
        return views.of(link(caller, id), rows.get(id, recipient), caller);
    }

    @PatchMapping("/recipients/{recipient}")
    LinkViews.RequestRecipient change(
            Caller caller, @PathVariable String id, @PathVariable String recipient, HttpServletRequest request)
            throws IOException {
        return views.of(
                link(caller, id),
                recipients.change(caller, id, recipient, Params.read(request, limits, "name", "email", "send")),
                caller);
    }

    @DeleteMapping("/recipients/{recipient}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void remove(Caller caller, @PathVariable String id, @PathVariable String recipient) {
        recipients.remove(caller, id, recipient);
    }

    @PostMapping("/recipients/{recipient}/return")
    LinkViews.RequestRecipient sendBack(
            Caller caller, @PathVariable String id, @PathVariable String recipient, HttpServletRequest request)
            throws IOException {
        return views.of(
                link(caller, id),
                recipients.sendBack(caller, id, recipient, Params.read(request, limits, "document", "reason")),
                caller);
    }

    /** An empty list of ids reminds nobody, since a script's empty selection must not mail everyone. */
    @PostMapping("/remind")
    Reminders.Result remind(Caller caller, @PathVariable String id, HttpServletRequest request) throws IOException {
        Params params = Params.read(request, limits, Params.LONG_LIST, "recipient_ids");
        boolean chosen = params.json("recipient_ids") != null || params.optional("recipient_ids") != null;
        return reminders.remind(caller, id, chosen ? params.list("recipient_ids") : null);
    }

    private FileRequest link(Caller caller, String id) {
        return links.own(LinkType.REQUEST, caller, id);
    }
}
