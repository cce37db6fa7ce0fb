package dev.partwise.links.inbox;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.catalog.Inbox;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.links.FileRequest;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.checklist.Checklists;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** Shows the inbox, and adds the number of unseen uploads to every other page. */
@Controller
final class InboxPage implements WebMvcConfigurer, HandlerInterceptor {
    private static final Logger log = LoggerFactory.getLogger(InboxPage.class);
    private static final int PAGE = 50;
    private static final int FILES_SHOWN = 5;
    private static final int MAX_ANSWER_LENGTH = 600;
    private static final int LINKS_OFFERED = 200;

    private final Inbox inbox;
    private final Links links;
    private final AnswerReader answerReader;
    private final Checklists checklists;

    /** One upload as the page shows it. */
    public record Row(
            Upload upload,
            String title,
            Answers from,
            List<Answers.Line> answers,
            List<StoredFile> files,
            boolean fresh) {}

    InboxPage(Inbox inbox, Links links, AnswerReader answerReader, Checklists checklists) {
        this.checklists = checklists;
        this.answerReader = answerReader;
        this.inbox = inbox;
        this.links = links;
    }

    /** The visit's time is passed on to later pages, so that uploads that were new in this visit stay marked. */
    @GetMapping("/inbox")
    ModelAndView show(
            Caller caller,
            @RequestParam(name = "request", defaultValue = "") String linkId,
            @RequestParam @Nullable String cursor,
            @RequestParam @Nullable Long visit,
            HttpServletRequest request) {
        FileRequest chosen = linkId.isEmpty() ? null : links.own(LinkType.REQUEST, caller, linkId);
        String filter = chosen == null ? null : chosen.id();
        long thisVisit = requireNonNullElse(visit, System.currentTimeMillis());
        Inbox.Found found = inbox.find(caller.owner(), filter, thisVisit, Paging.of(PAGE, cursor));
        // The members of a space have one inbox, and a viewer cannot act on what is new in it.
        boolean viewed = caller.role() != Role.VIEWER
                && request.getMethod().equals("GET")
                && request.getHeader("Sec-Purpose") == null;
        if (viewed && visit == null && !found.page().items().isEmpty() && inbox.unseen(caller.owner()) > 0) {
            markSeen(caller, filter, found.page().items().get(0), thisVisit);
        }
        Map<String, FileRequest> known = new LinkedHashMap<>();
        links.list(LinkType.REQUEST, caller, Paging.of(LINKS_OFFERED, null))
                .items()
                .forEach(link -> known.put(link.id(), link));
        if (chosen != null) {
            known.put(chosen.id(), chosen);
        }
        Function<Upload, Answers> answers = answerReader.open();
        Paging.Page<Row> rows = found.page()
                .map(upload ->
                        row(upload, answers.apply(upload), known, found.fresh().contains(upload.id())));
        return new ModelAndView("inbox")
                .addObject("rows", rows)
                .addObject("links", known.values())
                .addObject("visit", thisVisit)
                .addObject("later", cursor != null)
                .addObject("summary", chosen == null ? null : Checklists.Summary.of(checklists.all(chosen)))
                .addObject("chosen", chosen);
    }

    private void markSeen(Caller caller, @Nullable String link, Upload newest, long visit) {
        try {
            inbox.markSeen(caller.owner(), link, newest.id(), visit);
        } catch (RuntimeException e) {
            // The inbox must still be readable when the disk is full.
            log.warn("A visit to the inbox was not recorded: {}", e.toString());
        }
    }

    private Row row(Upload upload, Answers answers, Map<String, FileRequest> known, boolean fresh) {
        FileRequest link =
                known.computeIfAbsent(requireNonNull(upload.sender().linkId()), id -> links.byId(LinkType.REQUEST, id));

        return new Row(
                upload,
                link.title(),
                answers,
                answers.lines(MAX_ANSWER_LENGTH),
                upload.files().stream().limit(FILES_SHOWN).toList(),
                fresh);
    }

    @Override
    public void addInterceptors(InterceptorRegistry registry) {
        registry.addInterceptor(this);
    }

    @Override
    public void postHandle(
            HttpServletRequest request, HttpServletResponse response, Object handler, @Nullable ModelAndView page) {
        if (page != null
                && page.isReference()
                && request.getAttribute(Caller.ATTRIBUTE) instanceof Caller caller
                && caller.link() == null) {
            page.addObject("unseen", inbox.unseen(caller.owner()));
        }
    }
}
