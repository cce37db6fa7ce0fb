package dev.partwise.support;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import javax.net.SocketFactory;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.subethamail.smtp.MessageHandler;
import org.subethamail.smtp.RejectException;
import org.subethamail.smtp.auth.EasyAuthenticationHandlerFactory;
import org.subethamail.smtp.auth.LoginFailedException;
import org.subethamail.smtp.server.SMTPServer;

/**
 * A real mail server on loopback that takes nothing without STARTTLS and a login. It refuses addresses that begin with
 * "unknown", and puts off those that begin with "busy".
 */
public final class SecureMailbox implements AutoCloseable {
    public static final String LOGIN = "files@example.org";
    private static final String PASSWORD = "the password";
    private static final SSLContext TLS = assertDoesNotThrow(SecureMailbox::selfSigned);

    private final List<Received> received = new CopyOnWriteArrayList<>();
    private final SMTPServer server = SMTPServer.port(0)
            .bindAddress(InetAddress.getLoopbackAddress())
            .hostName("localhost")
            .insertReceivedHeaders(false)
            .requireTLS()
            .startTlsSocketFactory(TLS)
            .requireAuth()
            .authenticationHandlerFactory(new EasyAuthenticationHandlerFactory((name, password, context) -> {
                if (!name.equals(LOGIN) || !password.equals(PASSWORD)) {
                    throw new LoginFailedException();
                }
            }))
            .messageHandlerFactory(context -> new Handler())
            .build();

    /** A mail, and the addresses on its envelope. */
    public record Received(String to, MimeMessage message) {
        public String text() {
            return Mailbox.text(message);
        }

        public String html() {
            return Mailbox.html(message);
        }

        public String subject() {
            return assertDoesNotThrow(message::getSubject);
        }

        public String header(String name) {
            return assertDoesNotThrow(() -> message.getHeader(name, ","));
        }
    }

    public SecureMailbox() {
        server.start();
    }

    private static SSLContext selfSigned() throws IOException, GeneralSecurityException {
        Path folder = TestServer.newFolder();
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        String options =
                "-genkeypair -keyalg EC -dname CN=localhost -ext san=dns:localhost -keystore keys -storepass secret";
        Commands.run(
                        folder,
                        Stream.concat(Stream.of(keytool), Stream.of(options.split(" ")))
                                .toArray(String[]::new))
                .ok();
        KeyStore store = KeyStore.getInstance(folder.resolve("keys").toFile(), "secret".toCharArray());
        KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
        keys.init(store, "secret".toCharArray());
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(store);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
        return context;
    }

    /** Jakarta Mail calls it by name. It stands in for Java's trust store, which all tests in the process share. */
    public static SocketFactory getDefault() {
        return TLS.getSocketFactory();
    }

    /** Those of docs/mail.md, trust in this server's certificate, and the others. */
    public String[] settings(String... others) {
        return Stream.concat(
                        Stream.of(
                                "spring.mail.host=localhost",
                                "spring.mail.port=" + server.getPortAllocated(),
                                "spring.mail.username=" + LOGIN,
                                "spring.mail.password=" + PASSWORD,
                                "spring.mail.properties.mail.smtp.starttls.enable=true",
                                "spring.mail.properties.mail.smtp.starttls.required=true",
                                "spring.mail.properties.mail.smtp.ssl.socketFactory.class="
                                        + SecureMailbox.class.getName()),
                        Stream.of(others))
                .toArray(String[]::new);
    }

    /** Removes and returns what has arrived, oldest first. */
    public List<Received> take() {
        List<Received> taken = List.copyOf(received);
        received.removeAll(taken);
        return taken;
    }

    @Override
    public void close() {
        server.stop();
    }

    private final class Handler implements MessageHandler {
        private final List<String> to = new ArrayList<>();

        @Override
        public void from(String address) {}

        @Override
        public void recipient(String address) throws RejectException {
            if (address.startsWith("unknown")) {
                throw new RejectException(550, "No such user");
            }
            if (address.startsWith("busy")) {
                throw new RejectException(452, "Mailbox full");
            }
            to.add(address);
        }

        @Override
        public String data(InputStream data) throws IOException {
            try {
                received.add(new Received(
                        String.join(",", to), new MimeMessage(Session.getInstance(new Properties()), data)));
                return null;
            } catch (MessagingException e) {
                throw new IOException(e);
            }
        }

        @Override
        public void done() {}
    }
}
