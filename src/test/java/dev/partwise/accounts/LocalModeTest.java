package dev.partwise.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.accounts.recovery.RecoveryNoteWriter;
import dev.partwise.platform.settings.ProviderSettings;
import dev.partwise.platform.settings.Settings;
import dev.partwise.support.Commands;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.web.server.autoconfigure.ServerProperties;

class LocalModeTest {
    private final Http http = TestServer.shared().http();

    @ParameterizedTest
    @CsvSource({
        "Host,files.example.org",
        "Host,localhost.example.org",
        "Host,127.0.0.1.example.org",
        "X-Forwarded-For,192.0.2.1",
        "Forwarded,for=192.0.2.1",
        "Via,1.1 proxy"
    })
    void anotherNameOrAProxyIsToldWhatToSet(String header, String value) throws IOException {
        try (Wire wire = http.open("GET", "/api/files", header, value)) {
            assertThat(wire.reply()).startsWith("HTTP/1.1 403").contains("partwise.admin.password");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"localhost", "LOCALHOST:1", "127.0.0.1:8083", "[::1]:8083", "app.localhost"})
    void aLoopbackNameNeedsNoLogin(String host) throws IOException {
        try (Wire wire = http.open("GET", "/api/files?limit=1", "Host", host)) {
            assertThat(wire.reply()).startsWith("HTTP/1.1 200");
        }
    }

    @Test
    void anotherSiteCanChangeNothing() {
        Form form = new Form().file("a", "a");

        assertThat(http.post("/uploads", form, "Origin", "https://other.example")
                        .problem(403, "forbidden"))
                .contains("partwise.cors.allowed-origins");
        http.post("/api/uploads", form, "Origin", "null").expect(403);
        http.post("/api/uploads", form, "Origin", "http://localhost:1").expect(403);
        http.post("/api/uploads", form, "Sec-Fetch-Site", "same-site").expect(403);
        http.send(
                        "OPTIONS",
                        "/api/tus/",
                        null,
                        "Origin",
                        "https://other.example",
                        "Access-Control-Request-Method",
                        "POST")
                .expect(403);
        assertThat(http.get("/api/files", "Origin", "https://other.example").header("Access-Control-Allow-Origin"))
                .isNull();
        http.post("/api/uploads", form, "Origin", http.base()).expect(201);
    }

    @Test
    void anAllowedSiteCanUseTus() {
        try (TestServer server =
                TestServer.start(Guarded.SETTING, "partwise.cors.allowed-origins=https://App.example:443/")) {
            Http site = server.http().with("Origin", "https://app.example").with("Sec-Fetch-Site", "cross-site");

            Reply preflight = site.send(
                            "OPTIONS",
                            "/api/tus/x",
                            null,
                            "Access-Control-Request-Method",
                            "PATCH",
                            "Access-Control-Request-Headers",
                            "authorization,upload-offset")
                    .expect(204);
            Reply created = new Tus(Guarded.as(site, "admin")).tryCreate(5).expect(201);

            assertThat(preflight.header("Access-Control-Allow-Headers")).isEqualTo("authorization,upload-offset");
            assertThat(created.header("Access-Control-Expose-Headers"))
                    .contains("Location", "Upload-Offset", "Partwise-Upload");
            assertThat(site.get("/api/files").expect(401).header("Access-Control-Allow-Origin"))
                    .isEqualTo("https://app.example");
        }
    }

    @Test
    void whatWasStoredLocallyIsTheAdminsAndLoginsStayOn() {
        Path data = TestServer.newFolder();
        try (TestServer local = TestServer.startIn(data)) {
            local.http().store("mine", "12345");
            assertThat(local.http()
                            .postJson("/api/users", Map.of("name", "a", "password", "b"))
                            .problem(403, "forbidden"))
                    .contains("partwise.admin.password");
        }
        TestServer.startIn(data, Guarded.SETTING).close();

        try (TestServer later = TestServer.startIn(data)) {
            later.http().get("/files/mine").problem(401, "unauthorized");
            assertThat(Guarded.as(later.http(), "admin").get("/files/mine").text())
                    .isEqualTo("12345");
            assertThat(Guarded.as(later.http(), "admin").get("/api/account").at("/used"))
                    .isEqualTo("5");
        }
    }

    /** Nothing listens on the wider address: the decision is made again with another setting. */
    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void anAddressBeyondLoopbackMakesAPasswordAndPrintsItOnce(CapturedOutput output) {
        try (TestServer server = TestServer.start()) {
            ServerProperties everywhere = new ServerProperties();
            Accounts accounts = server.bean(Accounts.class);
            Supplier<LoginMode> start = () -> new LoginMode(
                    everywhere,
                    server.bean(Settings.class),
                    accounts,
                    server.bean(RecoveryNoteWriter.class),
                    server.bean(ProviderSettings.class));

            assertThat(start.get().isLocal()).isFalse();
            assertThat(start.get().isLocal()).isFalse();

            assertThat(Pattern.compile("password: (\\w+)")
                            .matcher(output.getOut())
                            .results()
                            .toList())
                    .singleElement()
                    .matches(printed -> Passwords.matches(
                            printed.group(1), accounts.get("admin").password()));
        }
    }

    @Test
    void anotherHostIsRefusedOverHttp2Too() throws IOException {
        String curl = Commands.require("curl");
        try (TestServer server = TestServer.start("server.http2.enabled=true")) {
            for (String host : List.of("localhost", "files.example")) {
                String reply = Commands.run(
                                server.dataDir(),
                                curl,
                                "-si",
                                "--http2-prior-knowledge",
                                "-H",
                                "Host: " + host,
                                server.http().base() + "/api/files")
                        .ok();
                assertThat(reply).startsWith(host.equals("localhost") ? "HTTP/2 200" : "HTTP/2 403");
            }
        }
    }
}
