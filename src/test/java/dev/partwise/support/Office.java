package dev.partwise.support;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import dev.partwise.files.catalog.Event;
import java.time.Duration;
import org.springframework.boot.SpringApplication;

/** A server with accounts, listeners, a gate and mail, behind a proxy on loopback. Tests share it. */
public final class Office {
    public static final Duration MAIL_DELAY = Duration.ofMinutes(5);

    public static final String ORIGIN = "https://intranet.example";
    private static Office shared;

    /** It asks for every type of event. */
    public final Receiver everything = assertDoesNotThrow(Receiver::new);

    /** It names no types. */
    public final Receiver usual = assertDoesNotThrow(Receiver::new);

    /** It is limited to the personal space of admin, whose id is known before the start. */
    public final Receiver limited = assertDoesNotThrow(Receiver::new);

    public final Receiver gate = assertDoesNotThrow(Receiver::new);
    public final Mailbox mailbox = assertDoesNotThrow(Mailbox::new).start();
    public final TestServer server = TestServer.start(mailbox.settings(
            Guarded.SETTING,
            S3.SETTING,
            "partwise.cors.allowed-origins=" + ORIGIN,
            "server.forward-headers-strategy=native",
            "partwise.mail.delay=" + MAIL_DELAY,
            "partwise.hooks.gates[0].url=" + gate.url(),
            "partwise.hooks.listeners[0].url=" + everything.url(),
            "partwise.hooks.listeners[0].events=" + String.join(",", Event.TYPES),
            "partwise.hooks.listeners[1].url=" + usual.url(),
            "partwise.hooks.listeners[2].url=" + limited.url(),
            "partwise.hooks.listeners[2].events=upload.completed,file.moved",
            "partwise.hooks.listeners[2].spaces=admin"));

    private Office() {
        SpringApplication.getShutdownHandlers().add(mailbox::close);
    }

    public static synchronized Office shared() {
        if (shared == null) {
            shared = new Office();
        }
        return shared;
    }

    public Http admin() {
        return Guarded.as(server.http(), "admin");
    }

    /** Returns once no event or mail waits. */
    public void awaitDeliveries() {
        await().atMost(Duration.ofSeconds(60))
                .until(() ->
                        admin().get("/api/deliveries").each("deliveries", "id").isEmpty());
    }
}
