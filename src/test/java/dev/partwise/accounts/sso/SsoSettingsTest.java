package dev.partwise.accounts.sso;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Sso;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import no.nav.security.mock.oauth2.MockOAuth2Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SsoSettingsTest {
    private static final String CLIENT = "spring.security.oauth2.client.registration.staff.";

    @Test
    void aProviderTurnsAccountsOnAndLetsNobodyInByItself() {
        try (TestServer server = TestServer.start(Sso.settings("staff", Sso.issuer("staff")))) {
            server.http().get("/api/files").expect(401);
            assertThat(server.http().get("/login").text()).contains("partwise.sso.allowed");
            assertThat(Sso.begin(server.http(), "staff").finish("a", Map.of()).problem(403, "forbidden"))
                    .contains("partwise.sso.allowed");
        }
    }

    @Test
    void tokensLinksAndAdminOutlastAnOutageAndTheEndOfPasswords() throws IOException {
        Path data = TestServer.newFolder();
        String name;
        String token;
        String share;
        try (TestServer server = TestServer.startIn(data, Guarded.SETTING)) {
            name = Guarded.newName(server.http(), "");
            Http user = Guarded.as(server.http(), name);
            token = user.postJson("/api/tokens", Map.of()).at("/token");
            share = URI.create(user.postJson(
                                    "/api/shares",
                                    Map.of(
                                            "upload_id",
                                            user.upload(new Form().file("a", "a"))
                                                    .at("/id")))
                            .at("/url"))
                    .getPath();
        }
        ServerSocket silent = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
        int port = silent.getLocalPort();
        try (silent;
                TestServer server = TestServer.startIn(
                        data,
                        Sso.settings(
                                "staff",
                                "http://127.0.0.1:" + port + "/staff",
                                "partwise.sso.claim=email",
                                "partwise.sso.allowed=@example.org,kim@example.net",
                                "partwise.sso.password-login=false"))) {
            Http http = server.http();
            http.with("Authorization", "Bearer " + token).get("/files/a").expect(200);
            http.basic(name, token).get("/dav/a").expect(200);
            http.get(share).expect(200);
            assertThat(Guarded.as(http, name).get("/files/a").problem(401, "unauthorized"))
                    .contains("turned off", "Authorization: Bearer");
            Guarded.as(http, name).get("/dav/a").expect(401);
            http.post("/login", new Form().field("username", name).field("password", Guarded.PASSWORD))
                    .expect(401);
            Guarded.as(http, "admin")
                    .postJson("/api/users", Map.of("name", "n", "password", "p-long-enough"))
                    .problem(403, "forbidden");
            // This start has no partwise.admin.password.
            Guarded.as(http, "admin")
                    .patchJson("/api/users/admin", Map.of("password", Guarded.PASSWORD))
                    .expect(200);

            try (Tab tab = Tab.of(http).open("/account")) {
                tab.awaitText("[role=alert]", "the provider cannot be reached");
                silent.close();
                tab.glance("login-sso-down").press("Log in with staff");
                tab.awaitText("[role=alert]", "the provider cannot be reached")
                        .page()
                        .click("summary");
                tab.page().fill("[name=username]", "admin");
                tab.page().fill("[name=password]", Guarded.PASSWORD);
                tab.press("Log in");
                tab.awaitText("main", "Password login is turned off");
            }

            MockOAuth2Server provider = Sso.start(port);
            try {
                await().until(() -> !http.get("/login").text().contains("cannot be reached"));
                onlyAVerifiedAddressPasses(http);
            } finally {
                provider.shutdown();
            }
        }
    }

    private static void onlyAVerifiedAddressPasses(Http http) {
        for (String address : List.of("Ann@Example.org", "kim@example.net")) {
            Sso.begin(http, "staff").finish(address, Map.of("email", address)).expect(403);
            Sso.begin(http, "staff")
                    .finish(address, Map.of("email", address, "email_verified", false))
                    .expect(403);
            assertThat(Sso.logIn(http, address, Map.of("email", address, "email_verified", true))
                            .get("/api/account")
                            .at("/name"))
                    .isEqualTo(address);
        }
        for (String address :
                List.of("a@badexample.org", "a@example.org.invalid", "akim@example.net", "\u212Aim@example.net")) {
            Sso.begin(http, "staff")
                    .finish("x", Map.of("email", address, "email_verified", true))
                    .expect(403);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "partwise.sso.allowed=files | needs partwise.sso.claim",
                "partwise.sso.allowed=any,files | any is only allowed",
                "partwise.sso.admins=ops | needs partwise.sso.admin-claim",
                "partwise.sso.admin-providers=other | which of the providers [staff]",
                CLIENT + "provider=other | provider.other.issuer-uri",
                CLIENT + "scope=profile | must include openid",
                CLIENT + "redirect-uri=https://files.example.org/back | partwise.public-url"
            })
    void aSettingThatCannotWorkStopsTheStart(String setting, String cause) {
        assertThatThrownBy(() -> TestServer.start(Sso.settings("staff", Sso.issuer("staff"), setting))
                        .close())
                .rootCause()
                .hasMessageContaining(cause);
    }

    @Test
    void withSeveralProvidersThoseThatNameAdministratorsMustBeChosen() {
        String[] second =
                Sso.settings("guests", Sso.issuer("guests"), "partwise.sso.claim=groups", "partwise.sso.admins=ops");
        assertThatThrownBy(() -> TestServer.start(Sso.settings("staff", Sso.issuer("staff"), second))
                        .close())
                .rootCause()
                .hasMessageContaining("partwise.sso.admin-providers");
    }

    @Test
    void rulesWithoutAProviderDoNotStartInLocalMode() {
        assertThatThrownBy(() -> TestServer.start("partwise.sso.allowed=any").close())
                .rootCause()
                .hasMessageContaining("registration is missing");
    }
}
