package dev.partwise.ops.command;

import dev.partwise.support.Cluster;
import dev.partwise.support.Http;
import dev.partwise.support.Sso;
import dev.partwise.support.TestServer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MigrateSsoTest {
    @Test
    void migrateCarriesIdentitiesAndALoginEndsOnAnotherNode() {
        String[] settings = Sso.settings(
                "staff",
                Sso.issuer("staff"),
                "partwise.sso.allowed=any",
                "partwise.sso.claim=groups",
                "partwise.sso.admins=ops");
        Path data = TestServer.newFolder();
        String file;
        String token;
        try (TestServer server = TestServer.startIn(data, settings)) {
            Http user = Sso.logIn(server.http(), "s", Map.of("groups", List.of("ops")));
            file = user.store("a", "a");
            token = user.postJson("/api/tokens", Map.of()).at("/token");
        }
        Cluster cluster = Cluster.create();
        new Recovery(data, cluster.settings()).run("migrate").ok();

        try (TestServer one = TestServer.nodeOf(cluster, settings);
                TestServer two = TestServer.nodeOf(cluster, settings)) {
            two.http()
                    .with("Authorization", "Bearer " + token)
                    .get("/api/users")
                    .expect(200);
            Sso.Begun begun = Sso.begin(one.http(), "staff");
            String answer = begun.answer("s", Map.of())
                    .replace(one.http().base(), two.http().base());
            Sso.loggedIn(one.http(), two.http().get(answer, "Cookie", begun.cookie()))
                    .get(file)
                    .expect(200);
            begun.finish("s", Map.of()).problem(400, "invalid_request");
        }
    }
}
