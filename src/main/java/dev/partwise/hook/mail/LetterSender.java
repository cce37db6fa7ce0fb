package dev.partwise.hook.mail;

import static java.util.Objects.requireNonNull;

import dev.partwise.hook.event.BuiltInListener;
import dev.partwise.links.FileRequest;
import dev.partwise.links.Link;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.Share;
import dev.partwise.links.recipient.Letter;
import dev.partwise.links.recipient.Recipient;
import dev.partwise.links.recipient.RecipientRows;
import dev.partwise.links.recipient.ReminderMarks;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Sends the letters that are due. It has a worker of its own, so that a long list of recipients delays no notification of uploads. */
@Component
final class LetterSender implements BuiltInListener {
    private final Links links;
    private final RecipientRows recipients;
    private final ReminderMarks marks;
    private final RequestLetters requestLetters;
    private final ShareLetters shareLetters;
    private final MailAuthors authors;
    private final Mailer mailer;

    LetterSender(
            Links links,
            RecipientRows recipients,
            RequestLetters requestLetters,
            ShareLetters shareLetters,
            MailAuthors authors,
            Mailer mailer,
            ReminderMarks marks) {
        this.marks = marks;
        this.links = links;
        this.recipients = recipients;
        this.requestLetters = requestLetters;
        this.shareLetters = shareLetters;
        this.authors = authors;
        this.mailer = mailer;
    }

    @Override
    public String name() {
        return LetterQueue.LISTENER;
    }

    @Override
    public boolean isReady() {
        return mailer.isReady();
    }

    @Override
    public void deliver(String eventId, String json) throws IOException {
        Letter letter = LetterQueue.parse(json);
        Link link = links.find(LinkType.REQUEST, letter.linkId())
                .map(Link.class::cast)
                .or(() -> links.find(LinkType.SHARE, letter.linkId()))
                .orElse(null);
        Recipient recipient = addressee(letter).orElse(null);
        Mail mail = link == null ? null : write(letter, link, recipient).orElse(null);
        if (link == null || mail == null) {
            return;
        }
        String account = recipient == null ? authors.charged(letter.account(), letter.to()) : letter.account();
        mailer.send(
                new MailLog.Entry(
                        eventId + "." + letter.items().size(),
                        link.id(),
                        letter.to(),
                        LetterQueue.typeOf(letter),
                        account),
                mail,
                link.owner(),
                () -> {
                    if (letter.type() == Letter.Type.REMINDER) {
                        marks.markReminded(requireNonNull(recipient));
                    }
                });
    }

    /** Empty once the recipient has been removed or has another address, which must not get the new URL. */
    private Optional<Recipient> addressee(Letter letter) {
        return recipients.at(letter.linkId(), letter.to()).stream()
                .filter(one -> letter.type() == Letter.Type.REMINDER || one.id().equals(letter.recipientId()))
                .findFirst();
    }

    private Optional<Mail> write(Letter letter, Link link, @Nullable Recipient recipient) {
        if (link instanceof Share share && letter.type() == Letter.Type.DOWNLOADED) {
            return shareLetters.downloaded(
                    share,
                    letter.to(),
                    letter.items(),
                    mailer.baseUrl(share.mail().baseUrl()));
        }
        if (recipient == null) {
            return Optional.empty();
        }
        String baseUrl = mailer.baseUrl(recipient.baseUrl());
        if (!(link instanceof FileRequest request)) {
            return shareLetters.invitation((Share) link, recipient, baseUrl);
        }
        return switch (letter.type()) {
            case REMINDER -> requestLetters.reminder(request, letter.to(), baseUrl);
            case RECEIPT -> requestLetters.receipt(request, recipient, letter.items(), baseUrl);
            case RETURNED ->
                requestLetters.returned(request, recipient, letter.items().get(0), baseUrl);
            default -> requestLetters.invitation(request, recipient, baseUrl);
        };
    }
}
