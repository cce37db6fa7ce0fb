package dev.partwise.ops.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Cluster;
import dev.partwise.support.Commands;
import dev.partwise.support.Guarded;
import dev.partwise.support.Keys;
import dev.partwise.support.Mailbox;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class CheckTest {
    private final Path data = TestServer.newFolder().resolve("data");

    @Test
    void soundSettingsPassAndNothingIsLeft() throws IOException {
        Cluster cluster = Cluster.create();
        try (Mailbox mailbox = new Mailbox().start()) {
            List<String> settings = new ArrayList<>(cluster.settings());
            settings.addAll(List.of(mailbox.settings(
                    "partwise.public-url=" + Guarded.server().http().base())));

            assertThat(new Recovery(data, settings).run("check").ok())
                    .contains(
                            "PostgreSQL accepts", "The bucket can be written", "No mail was sent", "Partwise answers");
        }
        assertThat(data).doesNotExist();
        assertThat(cluster.bucketFolder() == null ? List.of() : Keys.files(cluster.bucketFolder()))
                .isEmpty();
    }

    @Test
    void everyFaultIsNamedInOneRun() throws IOException {
        String closed = "127.0.0.1:" + TestServer.freePort();
        Files.writeString(data, "a file");
        String provider = "spring.security.oauth2.client.";
        Commands.Result result = new Recovery(
                        data,
                        List.of(
                                "spring.datasource.url=jdbc:postgresql://" + closed + "/none",
                                "partwise.encryption.key=short",
                                "spring.mail.host=127.0.0.1",
                                "spring.mail.port=" + closed.replaceFirst(".*:", ""),
                                provider + "registration.work.client-id=partwise",
                                provider + "provider.work.issuer-uri=http://" + closed,
                                "partwise.sso.allowed=any",
                                "partwise.public-url=" + Guarded.server().http().base() + "/wrong"))
                .run("check");

        assertThat(new Recovery(data, List.of("partwise.mail.from=nobody at all"))
                        .run("check")
                        .output())
                .contains("not an email address");
        assertThat(result.exit()).isEqualTo(1);
        assertThat(result.output())
                .contains(
                        "is not a folder",
                        "The database cannot be opened",
                        "is not 32 bytes",
                        "Mail: Nothing accepts a connection",
                        "the provider cannot be reached",
                        "not as Partwise does",
                        "Faults: 6.");
    }
}
