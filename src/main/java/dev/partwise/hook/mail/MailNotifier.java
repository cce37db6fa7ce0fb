package dev.partwise.hook.mail;

import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Events;
import dev.partwise.files.catalog.Upload;
import dev.partwise.hook.event.BuiltInListener;
import dev.partwise.hook.event.DeliveryBatches;
import dev.partwise.links.FileRequest;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.recipient.Letter;
import dev.partwise.links.recipient.LinkMail;
import dev.partwise.links.recipient.RecipientRows;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.settings.Settings;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.springframework.stereotype.Component;

/** Mails the addresses that a request link notifies about new uploads, separately, so that one bad address delays no other. */
@Component
final class MailNotifier implements Events.Recorder, BuiltInListener {
    static final String TYPE = "notification";

    private final Database db;
    private final Links links;
    private final RecipientRows recipients;
    private final DeliveryBatches batches;
    private final LinkMail letters;
    private final NotificationText text;
    private final MailAuthors authors;
    private final Mailer mailer;
    private final Duration delay;

    MailNotifier(
            Database db,
            Links links,
            RecipientRows recipients,
            DeliveryBatches batches,
            LinkMail letters,
            NotificationText text,
            MailAuthors authors,
            Mailer mailer,
            Settings settings) {
        this.db = db;
        this.links = links;
        this.recipients = recipients;
        this.batches = batches;
        this.letters = letters;
        this.text = text;
        this.authors = authors;
        this.mailer = mailer;
        this.delay = settings.mail().delay();
    }

    @Override
    public void record(Event event) {
        if (event.type().equals(Event.COMPLETED)
                && event.data() instanceof Upload.View upload
                && upload.request() != null) {
            String link = upload.request().id();
            db.gather("batch " + link, upload.id(), uploads -> notify(link, uploads));
            String recipient = upload.recipientId();
            if (recipient != null && mailer.isReady()) {
                db.gather("batch receipt " + recipient, upload.id(), uploads -> acknowledge(recipient, uploads));
            }
        }
    }

    private void notify(String linkId, List<String> uploads) {
        links.find(LinkType.REQUEST, linkId).ifPresent(link -> {
            for (String to : link.notified()) {
                Notification empty = new Notification(
                        to, link.id(), link.title(), link.questionnaire().baseUrl(), List.of(), 0);
                batches.add(
                        new DeliveryBatches.Target(name(), Event.COMPLETED, MailLog.addressee(link.id(), to), null),
                        link.id() + " " + to,
                        delay,
                        earlier -> earlier.map(Notification::parse)
                                .orElse(empty)
                                .plus(uploads)
                                .toJson());
            }
        });
    }

    private void acknowledge(String recipientId, List<String> uploads) {
        recipients
                .find(recipientId)
                .filter(recipient -> recipient.email() != null)
                .ifPresent(recipient -> letters.collect(Letter.to(recipient, Letter.Type.RECEIPT, uploads)));
    }

    @Override
    public String name() {
        return "partwise-mail";
    }

    @Override
    public boolean isReady() {
        return mailer.isReady();
    }

    /** It is dropped if the address is no longer on the link. An unlisted link may be gone by now. */
    @Override
    public void deliver(String eventId, String json) throws IOException {
        Notification notification = Notification.parse(json);
        String to = notification.to();
        FileRequest link = links.find(LinkType.REQUEST, notification.linkId()).orElse(null);
        if (link != null && !link.notified().contains(to)) {
            return;
        }
        String baseUrl = mailer.baseUrl(notification.baseUrl());
        MailBody body = text.of(notification, baseUrl).orElse(null);
        if (body == null) {
            return;
        }
        if (link != null && link.listed()) {
            body.link(
                    "See all that this link has received", authors.page(link, baseUrl, "/inbox?request=" + link.id()));
        }
        String account = link == null
                ? notification.linkId()
                : link.questionnaire().addedBy().getOrDefault(to, link.owner());
        mailer.send(
                new MailLog.Entry(
                        eventId + "." + notification.count(),
                        notification.linkId(),
                        to,
                        TYPE,
                        authors.charged(account, to)),
                new Mail(
                        "New files: " + notification.title(),
                        body,
                        link == null ? null : authors.of(link).email(),
                        baseUrl,
                        null),
                account,
                () -> {});
    }
}
