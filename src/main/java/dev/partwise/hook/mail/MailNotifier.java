package dev.partwise.hook.mail;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Events;
import dev.partwise.files.catalog.Upload;
import dev.partwise.hook.event.BuiltInListener;
import dev.partwise.hook.event.DeliveryBatches;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.settings.MailServer;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.StartupException;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.mail.javamail.JavaMailSenderImpl;
import org.springframework.stereotype.Component;

/** Mails a request link's recipients about new uploads, separately, so that one bad address delays no other. */
@Component
final class MailNotifier implements Events.Recorder, BuiltInListener {
    private final Database db;
    private final Links links;
    private final DeliveryBatches batches;
    private final NotificationText text;
    private final @Nullable JavaMailSenderImpl mail;
    private final Settings settings;
    private final @Nullable InternetAddress from;

    MailNotifier(
            Database db,
            Links links,
            DeliveryBatches batches,
            NotificationText text,
            MailServer server,
            Optional<JavaMailSenderImpl> mail,
            Settings settings) {
        this.db = db;
        this.links = links;
        this.batches = batches;
        this.text = text;
        this.mail = server.isSet() ? mail.orElseThrow() : null;
        this.settings = settings;
        this.from = settings.mail().from().isBlank()
                ? null
                : configured(settings.mail().from());
    }

    private static InternetAddress configured(String from) {
        try {
            InternetAddress address = new InternetAddress(from, true);
            address.validate();
            return address;
        } catch (AddressException e) {
            throw new StartupException(
                    "partwise.mail.from is " + from + ", which is not an email address.",
                    "Write files@example.org, or Files <files@example.org>.");
        }
    }

    @Override
    public void record(Event event) {
        if (event.type().equals(Event.COMPLETED)
                && event.data() instanceof Upload.View upload
                && upload.request() != null) {
            String link = upload.request().id();
            db.gather("batch " + link, upload.id(), uploads -> record(link, uploads));
        }
    }

    private void record(String linkId, List<String> uploads) {
        links.find(LinkType.REQUEST, linkId).ifPresent(link -> {
            for (String to : link.questionnaire().recipients()) {
                Notification empty = new Notification(
                        to, link.id(), link.title(), link.questionnaire().baseUrl(), List.of(), 0);
                batches.add(
                        name(),
                        link.id() + " " + to,
                        Event.COMPLETED,
                        settings.mail().delay(),
                        earlier -> earlier.map(Notification::parse)
                                .orElse(empty)
                                .plus(uploads)
                                .toJson());
            }
        });
    }

    @Override
    public String name() {
        return "partwise-mail";
    }

    @Override
    public boolean isReady() {
        return mail != null;
    }

    /** No mail header contains anything that a sender typed. */
    @Override
    public void deliver(String eventId, String json) throws IOException {
        Notification notification = Notification.parse(json);
        String baseUrl =
                Objects.toString(settings.publicUrl(), notification.baseUrl()).replaceAll("/+$", "");
        Optional<String> body = text.of(notification, baseUrl);
        if (body.isEmpty()) {
            return;
        }
        JavaMailSenderImpl sender = requireNonNull(mail);
        try {
            InternetAddress author = author(sender, baseUrl);
            MimeMessage message = sender.createMimeMessage();
            message.setFrom(author);
            message.setRecipient(Message.RecipientType.TO, new InternetAddress(notification.to()));
            message.setSubject("New files: " + notification.title(), UTF_8.name());
            message.setText(body.get(), UTF_8.name());
            message.saveChanges();
            // A retry has the same id unless uploads were added, so mail programs drop the duplicate.
            message.setHeader(
                    "Message-ID",
                    "<" + eventId + "." + notification.count()
                            + author.getAddress().replaceFirst(".*@", "@") + ">");
            message.setHeader("Auto-Submitted", "auto-generated");
            SmtpConnection.send(sender, message, notification.to());
        } catch (MessagingException e) {
            throw new IOException("The mail to " + notification.to() + " cannot be composed: " + e.getMessage(), e);
        }
    }

    /** Defaults to the SMTP login as the From address, because most providers allow no other. */
    private InternetAddress author(JavaMailSenderImpl sender, String baseUrl) throws IOException {
        String account = requireNonNullElse(sender.getUsername(), "");
        String host = baseUrl.replaceFirst("^\\w+://([^:/]*).*", "$1");
        String address = from != null
                ? from.getAddress()
                : account.matches("[^@\\s]+@[^@\\s]+")
                        ? account
                        : "partwise@" + (host.matches("[A-Za-z0-9.-]*[A-Za-z]") ? host : "localhost");
        return new InternetAddress(
                address,
                from != null && from.getPersonal() != null
                        ? from.getPersonal()
                        : settings.site().name(),
                UTF_8.name());
    }
}
