package dev.partwise.platform.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProxyAddressTest {
    @ParameterizedTest
    @CsvSource({
        "files.example.org, https://files.example.org, same-origin, https://files.example.org",
        "files.example.org:8443, https://files.example.org:8443, same-origin, https://files.example.org:8443",
        "files.example.org, https://files.example.org:8443, same-origin, https://files.example.org:8443",
        "files.example.org, https://files.example.org:3000, same-site, http://files.example.org",
        "files.example.org, https://app.example.org, same-site, http://files.example.org",
        "files.example.org, null, cross-site, http://files.example.org"
    })
    void addressesFollowTheOriginOfAPageOnTheSameHost(String host, String origin, String site, String base)
            throws IOException {
        Http owner = Guarded.newUser("");
        owner.store("a", "a");
        try (Wire wire = owner.open(
                "GET", "/api/files", "Host", host, "Origin", origin, "Sec-Fetch-Site", site, "Connection", "close")) {
            assertThat(wire.rest()).contains(base + "/api/files/");
        }
    }

    @Test
    void tusBehindAProxyThatSetsOnlyHostGivesAnHttpsLocation() throws IOException {
        try (Wire wire = new Tus(Guarded.newUser(""))
                .http()
                .open(
                        "POST",
                        "/api/tus/",
                        "Host",
                        "files.example.org",
                        "Origin",
                        "https://files.example.org",
                        "Upload-Length",
                        "5")) {
            assertThat(wire.reply()).contains("Location: https://files.example.org/api/tus/");
        }
    }

    @Test
    void aLargeRequestThatOffersHttp2IsServed(@TempDir Path folder) throws IOException {
        Files.write(folder.resolve("a"), Bytes.fresh(100_000));
        try (TestServer server = TestServer.start("server.http2.enabled=true")) {
            assertThat(Commands.run(
                                    folder,
                                    Commands.require("curl"),
                                    "-sf",
                                    "--http2",
                                    "-Ffile=@a",
                                    server.http().base() + "/api/uploads")
                            .ok())
                    .contains("\"size\":100000");
        }
    }
}
