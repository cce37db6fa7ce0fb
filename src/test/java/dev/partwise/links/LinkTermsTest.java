package dev.partwise.links;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Parallel;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.Tus;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;

@Tag("storage")
class LinkTermsTest {
    private static final String APP = "https://app.example.org";
    private final Http owner = Guarded.newUser("");
    private final Http stranger = Guarded.server().http();

    private Reply link(Map<String, ?> terms) {
        return owner.postJson("/api/requests", terms).expect(201);
    }

    /** Each way in, which returns the reply to its last request, or to the first that is refused. */
    enum Way {
        FORM,
        JSON,
        RAW,
        TUS,
        HELD,
        PARALLEL,
        DROPZONE,
        FILEPOND,
        FILEPOND_CHUNKS;

        Reply send(Http http, String url, String name, byte[] content, String field, String value) {
            Form form = new Form().field(field, value);
            Tus tus = new Tus(http, url + "/tus/");
            return switch (this) {
                case FORM -> http.post(url, form.file(name, content));
                case JSON ->
                    http.postJson(url, Map.of(field, value, "filename", name, "base64_file", Bytes.base64(content)));
                case RAW ->
                    http.send(
                            "POST",
                            url + "?" + field + "=" + Http.encode(value),
                            content,
                            "Content-Disposition",
                            "attachment; filename=" + name);
                case TUS ->
                    then(
                            tus.tryCreate(content.length, "filename", name, field, value),
                            made -> tus.patch(made.header("Location"), content, 0, content.length));
                case HELD ->
                    then(
                            tus.tryCreate(content.length, "filename", name, "hold", ""),
                            made -> then(
                                    tus.patch(made.header("Location"), content, 0, content.length),
                                    sent -> http.post(
                                            url,
                                            form.field(
                                                    "_tus",
                                                    made.header("Location").replaceFirst(".*/", "")))));
                case PARALLEL ->
                    then(
                            tus.http()
                                    .send(
                                            "POST",
                                            url + "/tus/",
                                            content,
                                            "Upload-Concat",
                                            "partial",
                                            "Upload-Length",
                                            "" + content.length,
                                            "Content-Type",
                                            Tus.BYTES),
                            part -> tus.http()
                                    .send(
                                            "POST",
                                            url + "/tus/",
                                            null,
                                            "Upload-Concat",
                                            "final;" + part.header("Location"),
                                            "Upload-Metadata",
                                            Tus.metadata("filename", name, field, value)));
                case DROPZONE -> {
                    String id = UUID.randomUUID().toString();
                    int half = (content.length + 1) / 2;
                    IntFunction<Reply> chunk = i -> http.post(
                            url,
                            new Form()
                                    .field(field, value)
                                    .field("dzuuid", id)
                                    .field("dzchunkindex", "" + i)
                                    .field("dzchunksize", "" + half)
                                    .field("dztotalfilesize", "" + content.length)
                                    .field("dztotalchunkcount", "2")
                                    .file(name, Arrays.copyOfRange(content, i * half, i == 0 ? half : content.length)));
                    yield then(chunk.apply(0), first -> chunk.apply(1));
                }
                case FILEPOND -> http.post(url + "/filepond", form.file(name, content));
                case FILEPOND_CHUNKS ->
                    then(
                            http.post(url + "/filepond", form, "Upload-Length", "" + content.length),
                            made -> http.send(
                                    "PATCH",
                                    url + "/filepond?patch=" + made.text(),
                                    content,
                                    "Upload-Offset",
                                    "0",
                                    "Upload-Name",
                                    name));
            };
        }

        private static Reply then(Reply reply, UnaryOperator<Reply> next) {
            return reply.status() >= 400 ? reply : next.apply(reply);
        }
    }

    @ParameterizedTest
    @EnumSource(Way.class)
    void theTermsHoldOnEveryWayIn(Way way) throws IOException {
        Reply link = link(Map.of(
                "folder",
                "users/{field.user}/{field.album}/{date}/{id}",
                "fields",
                Map.of("user", 42),
                "allow_types",
                List.of("image/*"),
                "max_file_size",
                20_000,
                "keep_for",
                "1h",
                "max_per_hour",
                2));
        String url = link.at("/url");
        byte[] picture = Pictures.halves("png", 9, 9);
        assertThat(way.send(stranger, url, "a.png", "text".getBytes(UTF_8), "x", "y")
                        .problem(415, "type_not_allowed"))
                .contains("text/plain", "image/*");
        assertThat(way.send(stranger, url, "a.png", Arrays.copyOf(picture, 20_001), "x", "y")
                        .problem(413, "too_large"))
                .contains("max_file_size");
        assertThat(way.send(stranger, url, "a.png", Arrays.copyOf(picture, 20_000), "user", "7")
                        .status())
                .isLessThan(300);
        assertThat(way.send(stranger, url, "b.png", picture, "album", "../a/b").status())
                .isLessThan(300);
        Reply third = way.send(stranger, url, "c.png", picture, "x", "y");
        third.problem(429, "rate_limited");
        assertThat(Integer.parseInt(third.header("Retry-After"))).isBetween(3500, 3601);

        JsonNode stored = owner.get("/api/uploads").json().get("uploads");
        assertThat(stored).hasSize(2).allSatisfy(upload -> {
            assertThat(upload.at("/fields/user")).hasToString("[\"42\"]");
            assertThat(Instant.parse(upload.get("expires_at").asString()))
                    .isEqualTo(
                            Instant.parse(upload.get("created_at").asString()).plusSeconds(3600));
        });
        assertThat(stored.at("/0/files/0/path").asString())
                .isEqualTo(
                        "users/42/__a_b/%s/%s/b.png",
                        stored.at("/0/created_at").asString().substring(0, 10),
                        stored.at("/0/id").asString());
        assertThat(stored.at("/1/files/0/path").asString()).startsWith("users/42/_/");
    }

    @Test
    void aValueIsAlwaysOneSegment() {
        String url = link(Map.of("folder", "{field.a}")).at("/url");
        Map.of(
                        "",
                        "_",
                        " ",
                        "_",
                        ".",
                        "_",
                        "..",
                        "_",
                        "a\\b\0\nc",
                        "a_b__c",
                        "C:",
                        "C_",
                        "{id}$1",
                        "{id}$1",
                        "Zoe\u0308 ",
                        "Zoë",
                        "é".repeat(9000),
                        "é".repeat(100))
                .forEach((value, folder) -> assertThat(
                                stranger.post(url, new Form().field("a", value).file("../x/y.txt", "1"))
                                        .expect(201)
                                        .at("/files/0/path"))
                        .isEqualTo(folder + "/x/y.txt"));
    }

    @Test
    void theTermsAreReturnedAsTheyWereGiven() {
        Map<String, Object> terms = Map.of(
                "folder",
                "a/{id}",
                "fields",
                Map.of("user", "42"),
                "allow_types",
                List.of("image/*"),
                "max_file_size",
                5,
                "allowed_origins",
                List.of(APP),
                "keep_for",
                "1h",
                "listed",
                false,
                "redirect",
                APP + "/done?a=1",
                "max_per_hour",
                3);
        JsonNode shown = owner.get("/api/requests/" + link(terms).at("/id")).json();
        terms.forEach((name, value) -> assertThat(shown.get(name)).hasToString(Json.write(value)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            folder          | "a/{user}"
            folder          | "a/../b"
            folder          | "a/{field.b"
            folder          | ["a"]
            fields          | "user"
            fields          | {"_expires": "1h"}
            fields          | {"user": {"id": 1}}
            fields          | {"user": null}
            allow_types     | ["png"]
            allow_types     | [1]
            max_file_size   | 0
            max_file_size   | -1
            allowed_origins | ["*"]
            allowed_origins | ["null"]
            allowed_origins | ["https://a.example.org/app"]
            keep_for        | "soon"
            listed          | "no"
            redirect        | "javascript:alert(1)"
            redirect        | "/done"
            redirect        | "https://a.example.org/\\r\\nSet-Cookie: a=b"
            max_per_hour    | 0
            """)
    void aWrongMemberIsNamed(String member, String value) {
        assertThat(owner.post("/api/requests", "application/json", "{\"" + member + "\": " + value + "}")
                        .problem(400, "invalid_request"))
                .contains(member);
    }

    @Test
    void aFileThatIsTooLargeIsRefusedBeforeItHasArrived() throws IOException {
        String url = link(Map.of("max_file_size", 1000, "max_files", 1)).at("/url");
        try (Wire raw = stranger.open(
                        "POST", url, "Content-Type", "image/png", "Content-Length", "1001", "Expect", "100-continue");
                Wire declared = stranger.open(
                        "POST",
                        url,
                        "Content-Type",
                        Form.TYPE,
                        "Content-Length",
                        "100000000",
                        "Expect",
                        "100-continue");
                Wire streamed = stranger.open("POST", url, "Content-Type", Form.TYPE, "Transfer-Encoding", "chunked")) {
            streamed.chunk(Arrays.copyOf(new Form().file("a", new byte[900_000]).bytes(), 800_000));
            for (Wire wire : List.of(raw, declared, streamed)) {
                assertThat(wire.reply()).startsWith("HTTP/1.1 413").contains("max_file_size");
            }
        }
        assertThat(stranger.send("OPTIONS", url + "/tus/", null).header("Tus-Max-Size"))
                .isEqualTo("1000");
    }

    @Test
    void racingSendersCannotPassTheHourlyLimit() {
        String url = link(Map.of("max_per_hour", 3)).at("/url");
        Parallel.run(
                12,
                worker -> assertThat(stranger.post(url, new Form().file("a", "" + worker))
                                .status())
                        .isIn(201, 429));
        assertThat(owner.get("/api/uploads").each("uploads", "id")).hasSize(3);
    }

    @Test
    void theNamedSitesMayUseTheLinkAndNothingElse() {
        Reply link = link(Map.of("allowed_origins", List.of("HTTPS://App.example.org:443/")));
        String url = link.at("/url");
        Http app = stranger.with("Origin", APP).with("Sec-Fetch-Site", "cross-site");
        for (String route : List.of("", "/tus/", "/tus/any", "/filepond")) {
            assertThat(app.send(
                                    "OPTIONS",
                                    url + route,
                                    null,
                                    "Access-Control-Request-Method",
                                    "PATCH",
                                    "Access-Control-Request-Headers",
                                    "upload-offset")
                            .expect(204)
                            .header("Access-Control-Allow-Headers"))
                    .isEqualTo("upload-offset");
        }
        assertThat(app.post(url, new Form().file("a", "a")).expect(201).header("Access-Control-Allow-Origin"))
                .isEqualTo(APP);
        assertThat(new Tus(app, url + "/tus/").tryCreate(1).header("Access-Control-Expose-Headers"))
                .contains("Location", "Upload-Offset");
        for (String other : List.of(
                "/api/uploads",
                "/files/..;" + URI.create(url).getPath(),
                link(Map.of()).at("/url"))) {
            assertThat(app.send("OPTIONS", other, null, "Access-Control-Request-Method", "PUT")
                            .expect(403)
                            .header("Access-Control-Allow-Origin"))
                    .isNull();
        }
        for (String site : List.of("https://app.example.org.example.net", "http://app.example.org", "null")) {
            stranger.post(url, new Form().file("a", "a"), "Origin", site).problem(403, "forbidden");
            stranger.get(url, "Origin", site).expect(403);
        }
        stranger.post(url, new Form().file("a", "a"), "Origin", stranger.base()).expect(201);
        stranger.post(url, new Form().file("a", "a")).expect(201);
        owner.delete("/api/requests/" + link.at("/id"));
        assertThat(app.post(url, new Form().file("a", "a")).expect(410).header("Access-Control-Allow-Origin"))
                .isEqualTo(APP);
    }

    @Test
    void aPlainFormIsSentBackWithTheUploadsId() {
        String url = link(Map.of("redirect", APP + "/done?a=b%20c#top")).at("/url");
        Reply reply = stranger.post(url, new Form().file("a", "a"), "Accept", "text/html")
                .expect(303);
        assertThat(reply.header("Location"))
                .isEqualTo(APP + "/done?a=b%20c&upload_id="
                        + owner.get("/api/uploads").at("/uploads/0/id") + "#top");
        stranger.post(url, new Form().file("a", "a")).expect(201);
    }

    @Test
    void anUnlistedLinkIsInNoListAndIsSweptWithoutItsUploads() {
        Reply link = link(Map.of("listed", false, "title", "Unseen", "expires_in", 60));
        String kept = link(Map.of("expires_in", 60)).at("/id");
        String upload = stranger.post(link.at("/url"), new Form().file("a", "a"))
                .expect(201)
                .at("/id");
        assertThat(owner.get("/api/requests").each("requests", "id")).containsExactly(kept);
        assertThat(owner.get("/links").expect(200).text()).doesNotContain("Unseen");
        try (var later = Guarded.server().later(Duration.ofSeconds(60))) {
            await().until(() -> owner.get("/api/requests/" + link.at("/id")).status() == 404);
            assertThat(owner.get("/api/requests/" + kept).at("/state")).isEqualTo("expired");
        }
        assertThat(owner.get("/api/uploads?request=" + link.at("/id")).each("uploads", "id"))
                .containsExactly(upload);
    }
}
