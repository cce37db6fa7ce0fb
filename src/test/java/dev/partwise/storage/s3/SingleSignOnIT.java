package dev.partwise.storage.s3;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.JarServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** In a process of its own, as the SDK finds its profile and its token through the environment. */
class SingleSignOnIT {
    @TempDir
    Path home;

    @Test
    void aProfileThatSignsInWithAnExpiredTokenRenewsItAndSignsWithItsRolesKey() throws IOException {
        Path cache = Files.createDirectories(home.resolve(".aws/sso/cache"));
        Files.writeString(home.resolve(".aws/config"), """
                [profile files]
                sso_session = office
                sso_account_id = 111122223333
                sso_role_name = Uploader
                [sso-session office]
                sso_region = us-east-1
                sso_start_url = http://127.0.0.1/start
                """);
        Files.writeString(cache.resolve(DigestUtils.sha1Hex("office") + ".json"), """
                {"accessToken": "old", "expiresAt": "2020-01-01T00:00:00Z", "refreshToken": "refresh",
                 "region": "us-east-1", "startUrl": "http://127.0.0.1/start",
                 "clientId": "id", "clientSecret": "secret", "registrationExpiresAt": "2999-01-01T00:00:00Z"}""");
        try (MockS3 s3 = new MockS3()) {
            s3.quirk = SingleSignOnIT::signIn;
            ProcessBuilder jar = JarServer.serving(home.resolve("data"), s3.settings());
            // No other name resolves, so nothing can leave this machine.
            jar.command()
                    .add(1, "-Djdk.net.hosts.file=" + Files.writeString(home.resolve("hosts"), "127.0.0.1 localhost"));
            jar.environment().keySet().removeIf(name -> name.startsWith("AWS_"));
            jar.environment()
                    .putAll(Map.of(
                            "HOME",
                            home.toString(),
                            "AWS_PROFILE",
                            "files",
                            "AWS_EC2_METADATA_DISABLED",
                            "true",
                            "AWS_ENDPOINT_URL",
                            s3.address()));

            try (JarServer server = JarServer.start(jar)) {
                assertThat(server.http().send("PUT", "/files/a", new byte[1]).status())
                        .as(server::log)
                        .isEqualTo(201);
            }

            assertThat(s3.calls)
                    .filteredOn(call -> call.is("PUT", ""))
                    .isNotEmpty()
                    .allMatch(call -> call.header("Authorization").contains("Credential=role-key/"));
        }
    }

    private static boolean signIn(MockS3.Call call) throws IOException {
        if (call.key().equals("/token")) {
            return call.reply(200, """
                    {"accessToken": "renewed", "expiresIn": 3600, "refreshToken": "next"}""");
        }
        return call.key().equals("/federation/credentials")
                && "renewed".equals(call.header("x-amz-sso_bearer_token"))
                && call.reply(200, """
                        {"roleCredentials": {"accessKeyId": "role-key", "secretAccessKey": "role-secret",
                         "sessionToken": "session", "expiration": %d}}""".formatted(System.currentTimeMillis() + 3_600_000));
    }
}
