package dev.partwise.support;

import static org.awaitility.Awaitility.await;

import dev.partwise.platform.db.Database;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.springframework.boot.SpringApplication;

/**
 * One test's use of a shared server that sends to a {@link SecureMailbox}. The test has an account and a mail domain of
 * its own. The server's clock is never put back, so tests take their times from {@link #in}.
 */
public final class PostOffice {
    public static final int PER_DAY = 8;
    public static final String SITE = "Büro <&> Co";
    public static final Duration DELAY = Duration.ofSeconds(45);

    private static final SecureMailbox MAILBOX = new SecureMailbox();
    private static final TestServer SERVER = TestServer.start(
            MAILBOX.settings(Guarded.SETTING, "partwise.site.name=" + SITE, "partwise.mail.per-day=" + PER_DAY));

    static {
        SpringApplication.getShutdownHandlers().add(MAILBOX::close);
    }

    public final TestServer server = SERVER;
    public final String name = Guarded.newName(server, "");
    public final Http owner = Guarded.as(server.http(), name);

    public PostOffice() {
        owner.patchJson("/api/account", Map.of("email", at("owner"))).expect(200);
    }

    /** An address in this test's domain. */
    public String at(String who) {
        return who + "@" + name + ".example";
    }

    public Instant in(Duration time) {
        return server.bean(Clock.class).instant().plus(time);
    }

    /** Sends what is due or being collected, and returns this domain's mails since the last call. */
    public List<SecureMailbox.Received> mails() {
        return mailsAfter(DELAY);
    }

    public List<SecureMailbox.Received> mailsAfter(Duration time) {
        server.later(time);
        awaitDue(server);
        return MAILBOX.take().stream()
                .filter(mail -> mail.to().contains(at("")))
                .toList();
    }

    /** Returns once no reminder and no delivery is due. No route tells of the former. */
    public static void awaitDue(TestServer server) {
        Database db = server.bean(Database.class);
        await().atMost(Duration.ofSeconds(30))
                .until(() -> !db.exists(
                        "select 1 from links where next_reminder_at <= ? union all select 1 from deliveries where due_at <= ? limit 1",
                        db.millis(),
                        db.millis()));
    }
}
