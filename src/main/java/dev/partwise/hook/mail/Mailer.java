package dev.partwise.hook.mail;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.settings.MailServer;
import dev.partwise.platform.settings.Settings;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeBodyPart;
import jakarta.mail.internet.MimeMessage;
import jakarta.mail.internet.MimeMultipart;
import java.io.IOException;
import java.util.Base64;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.mail.javamail.JavaMailSenderImpl;
import org.springframework.stereotype.Component;

/** Turns a mail into a message, and hands it to the mail server within its account's daily limit. */
@Component
final class Mailer {
    /** That many characters make an encoded word of less than the 75 that RFC 2047 allows. */
    private static final Pattern WORD = Pattern.compile("(?s).{1,11}");

    private final Database db;
    private final MailLog log;
    private final @Nullable JavaMailSenderImpl server;
    private final Settings settings;
    private final @Nullable InternetAddress from;

    Mailer(Database db, MailLog log, MailServer server, Optional<JavaMailSenderImpl> sender, Settings settings) {
        this.db = db;
        this.log = log;
        this.server = server.isSet() ? sender.orElseThrow() : null;
        this.settings = settings;
        this.from = FromAddress.of(settings);
    }

    boolean isReady() {
        return server != null;
    }

    /** The public URL, or else the one at which an account reached the service. A sender's Host header cannot be trusted. */
    String baseUrl(String usedByAccount) {
        return Objects.toString(settings.publicUrl(), usedByAccount).replaceAll("/+$", "");
    }

    /** @param whenSent runs in the transaction that records it as sent, which is one of that space */
    void send(MailLog.Entry entry, Mail mail, String space, Runnable whenSent) throws IOException {
        if (log.wasSent(entry)) {
            return;
        }
        JavaMailSenderImpl sender = requireNonNull(server);
        log.begin(entry);
        try {
            SmtpConnection.send(sender, compose(sender, entry, mail), entry.to());
        } catch (MessagingException e) {
            throw new IOException("The mail to " + entry.to() + " cannot be composed: " + e.getMessage(), e);
        }
        db.write(space, () -> {
            log.markSent(entry);
            whenSent.run();
            return entry;
        });
    }

    /** No header contains anything that a sender typed. */
    private MimeMessage compose(JavaMailSenderImpl sender, MailLog.Entry entry, Mail mail)
            throws IOException, MessagingException {
        InternetAddress author = author(sender, mail.baseUrl());
        MimeMessage message = sender.createMimeMessage();
        message.setFrom(author);
        message.setRecipient(Message.RecipientType.TO, new InternetAddress(entry.to()));
        if (mail.replyTo() != null) {
            message.setReplyTo(new InternetAddress[] {new InternetAddress(mail.replyTo())});
        }
        setSubject(message, MailBody.oneLine(mail.subject()));
        String site = settings.site().name();
        message.setContent(new MimeMultipart(
                "alternative",
                part(mail.body().plain(site), "plain"),
                part(mail.body().html(site), "html")));
        message.saveChanges();
        // A retry has the same id, so mail programs drop the duplicate.
        message.setHeader("Message-ID", "<" + entry.id() + author.getAddress().replaceFirst(".*@", "@") + ">");
        message.setHeader("Auto-Submitted", "auto-generated");
        if (mail.stopUrl() != null) {
            message.setHeader("List-Unsubscribe", "<" + mail.stopUrl() + ">");
            message.setHeader("List-Unsubscribe-Post", "List-Unsubscribe=One-Click");
        }
        return message;
    }

    /** Jakarta Mail leaves ASCII as it is, so a mail program would decode a title that looks like an encoded word. */
    private static void setSubject(MimeMessage message, String subject) throws MessagingException {
        if (subject.contains("=?")) {
            message.setHeader(
                    "Subject",
                    WORD.matcher(subject)
                            .results()
                            .map(word -> "=?UTF-8?B?"
                                    + Base64.getEncoder()
                                            .encodeToString(word.group().getBytes(UTF_8)) + "?=")
                            .collect(Collectors.joining("\r\n ")));
        } else {
            message.setSubject(subject, UTF_8.name());
        }
    }

    private static MimeBodyPart part(String text, String subtype) throws MessagingException {
        MimeBodyPart part = new MimeBodyPart();
        part.setText(text, UTF_8.name(), subtype);
        return part;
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
