package dev.partwise.links.checklist;

import static java.util.Objects.requireNonNull;

import dev.partwise.links.FileRequest;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.recipient.RecipientRows;
import dev.partwise.links.recipient.ReminderMarks;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.http.PublicUrl;
import dev.partwise.platform.http.Replies;
import jakarta.servlet.http.HttpServletRequest;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.servlet.ModelAndView;

/**
 * The page on which a recipient stops their reminders. Only a POST does, since mail scanners open links. It needs no
 * password, and works when the link no longer does.
 */
@Controller
final class StopPage {
    private final Database db;
    private final Links links;
    private final RecipientRows recipients;
    private final ReminderMarks marks;
    private final PublicUrl publicUrl;

    StopPage(Database db, Links links, RecipientRows recipients, PublicUrl publicUrl, ReminderMarks marks) {
        this.marks = marks;
        this.db = db;
        this.links = links;
        this.recipients = recipients;
        this.publicUrl = publicUrl;
    }

    @GetMapping("/r/{personal}/stop")
    ModelAndView show(@PathVariable String personal) {
        FileRequest link = find(personal);
        return new ModelAndView("stop")
                .addObject("heading", link.title())
                .addObject("path", link.path())
                .addObject("active", link.isActive())
                .addObject(
                        "stopped", requireNonNull(link.recipient()).reminded().stopped());
    }

    /** A mail program's own button must not be redirected (RFC 8058). */
    @PostMapping("/r/{personal}/stop")
    ModelAndView stop(@PathVariable String personal, HttpServletRequest request) {
        FileRequest link = find(personal);
        db.write(link.owner(), () -> {
            marks.stopReminders(requireNonNull(link.recipient()));
            return link;
        });
        return ErrorReplies.isBrowser(request)
                ? Replies.seeOther(publicUrl.of(request) + link.path() + "/stop")
                : show(personal);
    }

    private FileRequest find(String token) {
        return recipients
                .byToken(token)
                .flatMap(recipient -> links.through(LinkType.REQUEST, recipient))
                .orElseThrow(() -> ErrorCode.NOT_FOUND.problem("There is no such link."));
    }
}
