package dev.partwise.links.request;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.mediatype.TypePatterns;
import dev.partwise.links.FileRequest;
import dev.partwise.links.LinkPasswords;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.UploadRules;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.CrossOriginFilter;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.http.PagePolicy;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.commit.UploadRequests;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.servlet.ModelAndView;

/** The pages for a request link's senders: the upload form, and a receipt that gives no access to the files. */
@Controller
final class RequestPages {
    private static final int MAX_NAMES_SHOWN = 20;

    private final UploadRequests uploadRequests;
    private final RequestLimits requestLimits;
    private final UploadCatalog uploads;
    private final ErrorReplies errors;
    private final Links links;
    private final LinkPasswords passwords;
    private final Limits limits;
    private final SenderChecklist checklist;
    private final EarlierAnswers earlierAnswers;
    private final Clock clock;

    record Receipt(String id, List<Received> files) {}

    record Received(String filename, String path, long size, String sha256) {}

    RequestPages(
            UploadRequests uploadRequests,
            RequestLimits requestLimits,
            UploadCatalog uploads,
            ErrorReplies errors,
            Links links,
            LinkPasswords passwords,
            Settings settings,
            SenderChecklist checklist,
            EarlierAnswers earlierAnswers,
            Clock clock) {
        this.clock = clock;
        this.earlierAnswers = earlierAnswers;
        this.checklist = checklist;
        this.passwords = passwords;
        this.links = links;
        this.uploadRequests = uploadRequests;
        this.requestLimits = requestLimits;
        this.uploads = uploads;
        this.errors = errors;
        this.limits = settings.limits();
    }

    @GetMapping("/r/{token}")
    @FileRequestInterceptor.AsksForPassword
    ModelAndView show(Caller caller, @PathVariable String token, HttpServletRequest request) {
        FileRequest link = links.byToken(LinkType.REQUEST, token);
        return passwords.isUnlocked(link, request) ? form(caller, link) : LinkPasswords.form(link);
    }

    @PostMapping("/r/{token}/unlock")
    @FileRequestInterceptor.AsksForPassword
    ModelAndView unlock(@PathVariable String token, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        return passwords.unlock(links.byToken(LinkType.REQUEST, token), request, response);
    }

    private ModelAndView form(Caller caller, FileRequest link) {
        UploadRules rules = link.rules();
        TypePatterns types = new TypePatterns(rules.allowTypes());
        long largest = Math.min(limits.fileSize().toBytes(), requireNonNullElse(rules.maxFileSize(), Long.MAX_VALUE));
        Set<String> answered = earlierAnswers.of(link).keySet();
        // The page shows only the link's limits, because senders must not learn the owner's quota.
        return new ModelAndView("request")
                .addObject("token", link.token())
                .addObject("heading", caller.sender().linkTitle())
                .addObject("limits", limits)
                .addObject("room", requestLimits.room(caller.sender()))
                .addObject("largest", largest)
                .addObject("accept", types.accept())
                .addObject("types", types.inWords())
                .addObject("description", link.questionnaire().description())
                .addObject(
                        "questions",
                        link.openQuestions().stream()
                                .filter(question -> !(answered.contains(question.name())
                                        && question.type().equals("checkbox")))
                                .toList())
                .addObject("answered", answered)
                .addObject("checklist", checklist.of(link))
                .addObject("dueAt", link.deadline().dueAt())
                .addObject("overdue", link.deadline().isLate(clock.instant()))
                .addObject("expiresAt", link.access().expiresAt())
                .addObject(
                        PagePolicy.FORM_TARGET,
                        rules.redirect() == null ? null : CrossOriginFilter.origin(rules.redirect()));
    }

    /** Answers a browser with a page, and others with JSON. */
    @PostMapping("/r/{token}")
    Object submit(Caller caller, @PathVariable String token, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        if (!ErrorReplies.isBrowser(request)) {
            return uploadRequests
                    .take(caller, request)
                    .toResponse(
                            upload -> ResponseEntity.status(HttpStatus.CREATED).body(receipt(token, upload)));
        }
        try {
            return uploadRequests
                    .take(caller, request)
                    .toResponse(upload -> redirect(token, upload)
                            .orElseGet(
                                    () -> Replies.seeOther(caller.baseUrl() + "/r/" + token + "/sent/" + upload.id())));
        } catch (Problem problem) {
            return errors.onForm(request, response, form(caller, links.byToken(LinkType.REQUEST, token)), problem);
        }
    }

    /** Paths include the link's folder if it has one, because the application that created it may rely on them. */
    private Receipt receipt(String token, Upload upload) {
        boolean hasFolder = links.findByToken(LinkType.REQUEST, token)
                .map(link -> link.rules().folder())
                .isPresent();
        return new Receipt(
                upload.id(),
                (hasFolder ? upload : upload.asSent())
                        .files().stream()
                                .map(file -> new Received(file.filename(), file.path(), file.size(), file.sha256()))
                                .toList());
    }

    @GetMapping("/r/{token}/sent/{id}")
    @FileRequestInterceptor.Receipt
    ModelAndView thanks(Caller caller, @PathVariable String token, @PathVariable String id) {
        Upload upload = uploads.find(caller.owner(), id)
                .filter(found ->
                        Objects.equals(found.sender().channel(), caller.sender().channel()))
                .map(Upload::asSent)
                .orElseThrow(() -> ErrorCode.NOT_FOUND.problem("There is no such receipt."));
        FileRequest link = links.byToken(LinkType.REQUEST, token);
        List<String> names = upload.files().stream()
                .limit(MAX_NAMES_SHOWN)
                .map(StoredFile::filename)
                .toList();
        return redirect(token, upload)
                .orElseGet(() -> new ModelAndView("sent")
                        .addObject("token", token)
                        .addObject("count", upload.files().size())
                        .addObject("heading", caller.sender().linkTitle())
                        .addObject("time", upload.createdAt())
                        .addObject("names", names)
                        .addObject("late", upload.late())
                        .addObject(
                                "progress", link.isActive() ? checklist.of(link).progress() : null)
                        .addObject("size", upload.size())
                        .addObject("more", link.isActive()));
    }

    private Optional<ModelAndView> redirect(String token, Upload upload) {
        return links.findByToken(LinkType.REQUEST, token)
                .flatMap(link -> link.rules().redirectFor(upload.id()))
                .map(url -> Replies.seeOther(url));
    }
}
