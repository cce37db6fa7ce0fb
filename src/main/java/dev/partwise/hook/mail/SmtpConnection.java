package dev.partwise.hook.mail;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.hook.event.PermanentFailureException;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import org.apache.commons.lang3.StringUtils;
import org.eclipse.angus.mail.smtp.SMTPSendFailedException;
import org.eclipse.angus.mail.smtp.SMTPTransport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.mail.javamail.JavaMailSenderImpl;

/**
 * Sends one mail, and decides the outcome by the first digit of the SMTP reply (RFC 5321, 4.2.1). Spring's sender hides
 * the reply to a greeting or a login, and reports a broken QUIT as a failure.
 */
final class SmtpConnection extends SMTPTransport {
    private static final Logger log = LoggerFactory.getLogger(SmtpConnection.class);

    private SmtpConnection(JavaMailSenderImpl server, String protocol) {
        super(server.getSession(), null, protocol, protocol.equals("smtps"));
    }

    /** Returns once the server has taken the mail. A 5xx reply is a {@link PermanentFailureException}. */
    static void send(JavaMailSenderImpl server, MimeMessage mail, String to) throws IOException {
        SmtpConnection smtp = new SmtpConnection(server, requireNonNullElse(server.getProtocol(), "smtp"));
        try {
            smtp.connect(
                    server.getHost(),
                    server.getPort(),
                    StringUtils.defaultIfEmpty(server.getUsername(), null),
                    server.getPassword());
            smtp.sendMessage(mail, mail.getAllRecipients());
        } catch (MessagingException e) {
            int replyClass = smtp.getLastReturnCode() / 100;
            if (replyClass == 2 && e instanceof SMTPSendFailedException odd && ".".equals(odd.getCommand())) {
                return;
            }
            String error = "The mail to " + to + " was not taken: "
                    + String.valueOf(
                                    NestedExceptionUtils.getMostSpecificCause(e).getMessage())
                            .strip();
            throw replyClass == 5 ? new PermanentFailureException(error) : new IOException(error, e);
        } finally {
            smtp.quit();
        }
    }

    /** Skips RSET. No other mail follows, and a RSET that fails on a closed connection would hide the real error. */
    @Override
    public synchronized void issueCommand(String command, int expected) throws MessagingException {
        if (!command.equals("RSET")) {
            super.issueCommand(command, expected);
        }
    }

    private void quit() {
        try {
            close();
        } catch (MessagingException e) {
            log.debug("The mail server hung up before QUIT", e);
        }
    }
}
