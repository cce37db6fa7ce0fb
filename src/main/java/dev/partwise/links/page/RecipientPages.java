package dev.partwise.links.page;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.RecipientFiles;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.links.FileRequest;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.api.LinkViews;
import dev.partwise.links.checklist.Checklists;
import dev.partwise.links.checklist.RecipientProgress;
import dev.partwise.links.checklist.Reminders;
import dev.partwise.links.checklist.RequestRecipients;
import dev.partwise.links.recipient.ContactList;
import dev.partwise.links.recipient.RecipientRows;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.CaseFolding;
import dev.partwise.upload.body.reader.PageForms;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;

/** The pages on which an owner keeps a request link's recipients, and sees who has sent what. */
@Controller
@RequestMapping("/links/requests/{id}")
final class RecipientPages {
    private static final int PAGE = 100;
    private static final int MAX_FILES = 200;

    private final Links links;
    private final RecipientRows rows;
    private final RequestRecipients recipients;
    private final Checklists checklists;
    private final Reminders reminders;
    private final LinkViews views;
    private final RecipientFiles sent;
    private final FileCatalog files;
    private final ErrorReplies errors;
    private final Limits limits;

    /** One of a recipient's files. The document is "" if it is none. */
    public record Arrival(StoredFile file, String document, Instant at, boolean late, boolean returned) {}

    RecipientPages(
            Links links,
            RecipientRows rows,
            RequestRecipients recipients,
            Checklists checklists,
            Reminders reminders,
            LinkViews views,
            RecipientFiles sent,
            FileCatalog files,
            ErrorReplies errors,
            Settings settings) {
        this.links = links;
        this.rows = rows;
        this.recipients = recipients;
        this.checklists = checklists;
        this.reminders = reminders;
        this.views = views;
        this.sent = sent;
        this.files = files;
        this.errors = errors;
        this.limits = settings.limits();
    }

    @GetMapping("/recipients")
    ModelAndView list(
            Caller caller,
            @PathVariable String id,
            @RequestParam(defaultValue = "false") boolean open,
            @RequestParam(defaultValue = "") String q,
            @RequestParam(defaultValue = "0") int from) {
        FileRequest link = links.own(LinkType.REQUEST, caller, id);
        List<RecipientProgress> all = checklists.all(link);
        String wanted = CaseFolding.fold(q.strip());
        List<RecipientProgress> matching = all.stream()
                .filter(one -> !(open && one.isComplete()))
                .filter(one -> CaseFolding.fold(one.recipient().name() + "\n"
                                + requireNonNullElse(one.recipient().email(), ""))
                        .contains(wanted))
                .toList();
        int start = Math.max(0, Math.min(from, matching.size()));
        return new ModelAndView("recipients")
                .addObject("link", link)
                .addObject("summary", Checklists.Summary.of(all))
                .addObject(
                        "people",
                        views.of(link, matching.subList(start, Math.min(matching.size(), start + PAGE)), caller))
                .addObject("open", open)
                .addObject("q", q)
                .addObject("from", start)
                .addObject("step", PAGE)
                .addObject("count", matching.size());
    }

    @PostMapping("/recipients")
    ModelAndView add(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        Map<String, String> form = PageForms.inputs(request, limits);
        try {
            RequestRecipients.Added added = recipients.add(
                    caller, id, ContactList.parse(form.getOrDefault("recipients", "")), form.containsKey("send"));
            return toList(
                    caller,
                    id,
                    "?added=" + added.created() + "&known="
                            + (added.recipients().size() - added.created()));
        } catch (Problem problem) {
            return errors.onForm(request, response, list(caller, id, false, "", 0), problem);
        }
    }

    @PostMapping("/remind")
    ModelAndView remind(
            Caller caller,
            @PathVariable String id,
            @RequestParam @Nullable String recipient,
            HttpServletRequest request,
            HttpServletResponse response) {
        try {
            Reminders.Result result = reminders.remind(caller, id, recipient == null ? null : List.of(recipient));
            return toList(caller, id, "?reminded=" + result.sent() + "&skipped=" + result.skipped());
        } catch (Problem problem) {
            return errors.onForm(request, response, list(caller, id, false, "", 0), problem);
        }
    }

    @GetMapping("/recipients/{recipient}")
    ModelAndView show(Caller caller, @PathVariable String id, @PathVariable String recipient) {
        FileRequest link = links.own(LinkType.REQUEST, caller, id);
        LinkViews.RequestRecipient person = views.of(link, rows.get(id, recipient), caller);
        RecipientProgress progress = person.progress();
        Map<String, RecipientFiles.Sent> byId = new LinkedHashMap<>();
        sent.list(recipient, MAX_FILES).forEach(file -> byId.put(file.fileId(), file));
        Map<String, List<Arrival>> arrivals = files.findAll(caller.owner(), List.copyOf(byId.keySet())).stream()
                .map(file -> {
                    Instant at = requireNonNull(byId.get(file.id())).receivedAt();
                    return new Arrival(
                            file,
                            progress.item(file.field())
                                    .map(item -> item.document().name())
                                    .orElse(""),
                            at,
                            link.deadline().isLate(at),
                            progress.isReturned(file.field(), at));
                })
                .collect(Collectors.groupingBy(Arrival::document));
        return new ModelAndView(
                "recipient",
                Map.of("link", link, "person", person, "arrivals", arrivals, "cut", byId.size() == MAX_FILES));
    }

    @PostMapping("/recipients/{recipient}")
    ModelAndView change(
            Caller caller,
            @PathVariable String id,
            @PathVariable String recipient,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        Params params = PageForms.read(request, limits, "name", "email", "send");
        try {
            recipients.change(caller, id, recipient, params);
            return toList(caller, id, "/" + recipient + "?saved");
        } catch (Problem problem) {
            return errors.onForm(request, response, show(caller, id, recipient), problem);
        }
    }

    @PostMapping("/recipients/{recipient}/return")
    ModelAndView sendBack(
            Caller caller,
            @PathVariable String id,
            @PathVariable String recipient,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        try {
            recipients.sendBack(caller, id, recipient, PageForms.read(request, limits, "document", "reason"));
            return toList(caller, id, "/" + recipient);
        } catch (Problem problem) {
            return errors.onForm(request, response, show(caller, id, recipient), problem);
        }
    }

    @PostMapping("/recipients/{recipient}/delete")
    ModelAndView remove(Caller caller, @PathVariable String id, @PathVariable String recipient) {
        recipients.remove(caller, id, recipient);
        return toList(caller, id, "?removed");
    }

    private static ModelAndView toList(Caller caller, String id, String rest) {
        return Replies.seeOther(caller.spaceUrl() + "/links/requests/" + id + "/recipients" + rest);
    }
}
