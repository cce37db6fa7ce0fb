package dev.partwise.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import jakarta.mail.Multipart;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** A real mail server on loopback. Its port is known before it starts, so that it can be down at first. */
public final class Mailbox implements AutoCloseable {
    private final int port;
    private GreenMail server;

    public Mailbox() throws IOException {
        this.port = TestServer.freePort();
    }

    public Mailbox start() {
        ServerSetup setup = new ServerSetup(port, "127.0.0.1", ServerSetup.PROTOCOL_SMTP);
        setup.setServerStartupTimeout(30_000);
        server = new GreenMail(setup);
        server.start();
        return this;
    }

    /** Those that make a server send here, and the others. */
    public String[] settings(String... others) {
        return Stream.concat(Stream.of("spring.mail.host=127.0.0.1", "spring.mail.port=" + port), Stream.of(others))
                .toArray(String[]::new);
    }

    /** Waits until there are that many, and returns all. */
    public List<MimeMessage> await(int count) {
        assertThat(server.waitForIncomingEmail(60_000, count))
                .as(count + " mails arrive")
                .isTrue();
        return all();
    }

    public List<MimeMessage> all() {
        return List.of(server.getReceivedMessages());
    }

    /** The plain part. */
    public static String text(MimeMessage mail) {
        return part(mail, "text/plain");
    }

    public static String html(MimeMessage mail) {
        return part(mail, "text/html");
    }

    private static String part(MimeMessage mail, String type) {
        return assertDoesNotThrow(() -> {
            assertThat(mail.getContentType()).startsWith("multipart/alternative");
            Multipart parts = (Multipart) mail.getContent();
            for (int i = 0; i < parts.getCount(); i++) {
                if (parts.getBodyPart(i).isMimeType(type)) {
                    return ((String) parts.getBodyPart(i).getContent()).replace("\r\n", "\n");
                }
            }
            throw new AssertionError("The mail has no part of type " + type);
        });
    }

    @Override
    public void close() {
        if (server != null) {
            server.stop();
        }
    }
}
