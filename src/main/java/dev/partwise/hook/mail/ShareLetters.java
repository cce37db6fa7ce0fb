package dev.partwise.hook.mail;

import dev.partwise.links.Share;
import dev.partwise.links.recipient.Recipient;
import dev.partwise.links.recipient.RecipientRows;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import org.springframework.stereotype.Component;

/** Writes the mails of a share. Each method returns empty if there is no longer anything to say. */
@Component
final class ShareLetters {
    private final RecipientRows recipients;
    private final MailAuthors authors;

    ShareLetters(RecipientRows recipients, MailAuthors authors) {
        this.recipients = recipients;
        this.authors = authors;
    }

    Optional<Mail> invitation(Share share, Recipient recipient, String baseUrl) {
        if (!share.isActive()) {
            return Optional.empty();
        }
        MailAuthors.Author author = authors.of(share);
        MailBody body = RequestLetters.greeting(recipient)
                .paragraph(author.name() + " has sent you “" + share.title() + "”.")
                .quote(share.mail().message())
                .button("Get the files", baseUrl + share.through(recipient).path());
        Instant end = share.access().expiresAt();
        if (end != null) {
            body.paragraph("The link works until " + MailTimes.of(end, ZoneOffset.UTC) + ".");
        }
        if (share.access().password() != null) {
            body.paragraph("It asks for a password, which you get separately.");
        }
        if (!share.notified().isEmpty()) {
            body.paragraph("The sender is told when you have downloaded the files.");
        }
        return Optional.of(new Mail("Files for you: " + share.title(), body, author.email(), baseUrl, null));
    }

    /** @param ids of recipients, or "" for someone who used the common URL */
    Optional<Mail> downloaded(Share share, String to, List<String> ids, String baseUrl) {
        if (!share.notified().contains(to)) {
            return Optional.empty();
        }
        List<String> who = ids.stream()
                .map(id -> "- " + recipients.find(id).map(Recipient::email).orElse("someone with the common link"))
                .toList();
        MailBody body = new MailBody()
                .list("“" + share.title() + "” has been downloaded by:", who)
                .link("See who has downloaded it", authors.page(share, baseUrl, "/links/shares/" + share.id()));
        return Optional.of(
                new Mail("Downloaded: " + share.title(), body, authors.of(share).email(), baseUrl, null));
    }
}
