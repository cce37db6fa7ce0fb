package dev.partwise.hook.mail;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.links.Deadline;
import dev.partwise.links.FileRequest;
import dev.partwise.links.checklist.Checklists;
import dev.partwise.links.checklist.RecipientProgress;
import dev.partwise.links.inbox.Answers;
import dev.partwise.links.recipient.Recipient;
import dev.partwise.links.recipient.RecipientRows;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.stereotype.Component;

/** Writes the mails to a request link's recipients. Each method returns empty if there is no longer anything to say. */
@Component
final class RequestLetters {
    private static final int MAX_UPLOADS = 50;

    /** A reminder names that many of the people who share its address. */
    private static final int MAX_PEOPLE = 50;

    private final Checklists checklists;
    private final RecipientRows recipients;
    private final UploadCatalog uploads;
    private final MailAuthors authors;
    private final Clock clock;

    RequestLetters(
            Checklists checklists, RecipientRows recipients, UploadCatalog uploads, MailAuthors authors, Clock clock) {
        this.checklists = checklists;
        this.recipients = recipients;
        this.uploads = uploads;
        this.authors = authors;
        this.clock = clock;
    }

    Optional<Mail> invitation(FileRequest link, Recipient recipient, String baseUrl) {
        if (!link.through(recipient).isActive()) {
            return Optional.empty();
        }
        MailAuthors.Author author = authors.of(link);
        MailBody body = greeting(recipient)
                .paragraph(author.name() + " asks you to send files for “" + link.title() + "”.")
                .quote(link.questionnaire().description())
                .list(
                        "Please send:",
                        checklists.of(link, recipient).documents().stream()
                                .filter(item -> item.receivedAt() == null)
                                .map(item -> "- " + item.document().label()
                                        + (item.document().required() ? "" : " (optional)"))
                                .toList());
        dates(link, body)
                .button("Send your files", baseUrl + link.through(recipient).path());
        return Optional.of(new Mail(
                "Please send your files: " + link.title(), closing(link, body), author.email(), baseUrl, null));
    }

    /** It is for everyone at that address who is not complete. */
    Optional<Mail> reminder(FileRequest link, String address, String baseUrl) {
        List<RecipientProgress> open = checklists.of(link, recipients.at(link.id(), address)).stream()
                .filter(progress -> !progress.isComplete()
                        && progress.recipient().reminded().maySend(clock.instant()))
                .limit(MAX_PEOPLE)
                .toList();
        if (open.isEmpty() || !link.isActive()) {
            return Optional.empty();
        }
        MailAuthors.Author author = authors.of(link);
        Recipient first = open.get(0).recipient();
        MailBody body = (open.size() == 1 ? greeting(first) : new MailBody().paragraph("Hello,"))
                .paragraph(author.name() + " is still waiting for your files for “" + link.title() + "”.");
        dates(link, body);
        for (RecipientProgress progress : open) {
            String whose =
                    open.size() == 1 ? "" : " for " + progress.recipient().name();
            missing("Still missing" + whose + ":", progress, body)
                    .button(
                            open.size() == 1 ? "Send your files" : "Send the files" + whose,
                            baseUrl + link.through(progress.recipient()).path());
        }
        String stopUrl = baseUrl + link.through(first).path() + "/stop";
        return Optional.of(new Mail(
                "Reminder: " + link.title(),
                closing(link, body).link("Stop these reminders", stopUrl),
                author.email(),
                baseUrl,
                stopUrl));
    }

    Optional<Mail> receipt(FileRequest link, Recipient recipient, List<String> uploadIds, String baseUrl) {
        List<StoredFile> files = uploadIds.stream()
                .limit(MAX_UPLOADS)
                .flatMap(id -> uploads.load(id).stream())
                .flatMap(upload -> upload.asSent().files().stream())
                .toList();
        if (files.isEmpty()) {
            return Optional.empty();
        }
        RecipientProgress progress = checklists.of(link, recipient);
        MailBody body = greeting(recipient)
                .list(
                        "These files have arrived for “" + link.title() + "”:",
                        NotificationText.files(files, new Answers(link.documents(), Map.of(), recipient)));
        if (uploadIds.size() > MAX_UPLOADS) {
            body.paragraph("So have your " + (uploadIds.size() - MAX_UPLOADS) + " further uploads.");
        }
        if (progress.isComplete()) {
            body.paragraph("Thank you. Nothing is missing.");
        } else {
            dates(link, missing("Still missing:", progress, body));
        }
        if (link.isActive()) {
            body.link(
                    "See what you have sent, or add more",
                    baseUrl + link.through(recipient).path());
        }
        return Optional.of(
                new Mail("Received: " + link.title(), body, authors.of(link).email(), baseUrl, null));
    }

    Optional<Mail> returned(FileRequest link, Recipient recipient, String document, String baseUrl) {
        return checklists
                .of(link, recipient)
                .item(document)
                .filter(item -> item.reason() != null && link.isActive())
                .map(item -> {
                    MailAuthors.Author author = authors.of(link);
                    MailBody body = greeting(recipient)
                            .paragraph(author.name() + " asks you to send “"
                                    + item.document().label() + "” again for “" + link.title() + "”, and writes:")
                            .quote(item.reason());
                    dates(link, body)
                            .button(
                                    "Send it again",
                                    baseUrl + link.through(recipient).path());
                    return new Mail(
                            "Please send “" + item.document().label() + "” again: " + link.title(),
                            closing(link, body),
                            author.email(),
                            baseUrl,
                            null);
                });
    }

    static MailBody greeting(Recipient recipient) {
        return new MailBody()
                .paragraph(recipient.name().equals(recipient.email()) ? "Hello," : "Hello " + recipient.name() + ",");
    }

    private static MailBody missing(String heading, RecipientProgress progress, MailBody body) {
        return body.list(
                heading,
                progress.documents().stream()
                        .filter(item -> progress.missing().contains(item.document()))
                        .map(item -> "- " + item.document().label()
                                + (item.reason() == null ? "" : " (sent back: " + item.reason() + ")"))
                        .toList());
    }

    private MailBody dates(FileRequest link, MailBody body) {
        Deadline deadline = link.deadline();
        Instant due = deadline.dueAt();
        Instant end = link.access().expiresAt();
        if (due != null) {
            body.paragraph("The files " + (deadline.isLate(clock.instant()) ? "were" : "are") + " due on "
                    + MailTimes.of(due, deadline.zone()) + ".");
        }
        return end == null ? body : body.paragraph("The link works until " + MailTimes.of(end, deadline.zone()) + ".");
    }

    private static MailBody closing(FileRequest link, MailBody body) {
        return body.paragraph(
                "This link is yours alone, so please do not pass it on. You can come back to it and add more."
                        + (link.access().password() == null
                                ? ""
                                : " It asks for a password, which you get separately."));
    }
}
