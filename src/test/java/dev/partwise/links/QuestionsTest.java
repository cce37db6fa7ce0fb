package dev.partwise.links;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("storage")
class QuestionsTest {
    private static final List<Map<String, Object>> QUESTIONS = List.of(
            Map.of("name", "name", "label", "Your name", "required", true),
            Map.of("name", "email", "type", "email"),
            Map.of("name", "year", "type", "choice", "choices", List.of("2025", "Früher, viel")),
            Map.of("name", "agree", "type", "checkbox"));

    private final Http owner = TestServer.shared().http();

    private Reply link(Map<String, ?> members) {
        return owner.postJson("/api/requests", members).expect(201);
    }

    private Reply change(Reply link, String json) {
        return owner.send(
                "PATCH", "/api/requests/" + link.at("/id"), json.getBytes(UTF_8), "Content-Type", "application/json");
    }

    private static Form form(String... fields) {
        Form form = new Form().file("scan.pdf", "scan");
        for (int i = 0; i < fields.length; i += 2) {
            form.field(fields[i], fields[i + 1]);
        }
        return form;
    }

    @Test
    void answersAreFieldsAndNameTheFolder() {
        String url = link(Map.of("questions", QUESTIONS, "folder", "Tax/{field.name}"))
                .at("/url");
        Reply byForm = owner.post(
                        url,
                        form("name", "Zoë", "name", "Zoë", "year", "Fru\u0308her, viel", "agree", "on", "email", ""))
                .expect(201);
        assertThat(byForm.at("/files/0/path")).isEqualTo("Tax/Zoë/scan.pdf");
        assertThat(owner.get("/api/uploads/" + byForm.at("/id"))
                        .json()
                        .at("/fields/name")
                        .toString())
                .isEqualTo("[\"Zoë\"]");
        Reply byJson = owner.postJson(url, Map.of("name", "Jo", "agree", true, "filename", "a", "base64_file", "YQ=="))
                .expect(201);
        assertThat(owner.get("/api/uploads/" + byJson.at("/id")).at("/fields/agree/0"))
                .isEqualTo("true");
    }

    @ParameterizedTest
    @CsvSource({
        "name,' \u00a0\u200b'",
        "email,nobody",
        "email,'a@b.example,c@d.example'",
        "year,2024",
        "year,Frühe",
        "agree,perhaps"
    })
    void aWrongAnswerIsRefusedByNameOnEveryWayIn(String name, String value) {
        Reply link = link(Map.of("questions", QUESTIONS));
        String url = link.at("/url");
        Map<String, String> answers = new HashMap<>(Map.of("name", "Jo"));
        answers.put(name, value);
        String[] pairs = answers.entrySet().stream()
                .flatMap(pair -> Stream.of(pair.getKey(), pair.getValue()))
                .toArray(String[]::new);
        Map<String, String> json = new HashMap<>(answers);
        json.putAll(Map.of("filename", "a", "base64_file", "YQ=="));
        Form pond = new Form();
        answers.forEach(pond::field);
        Tus tus = new Tus(owner, url + "/tus/");
        for (Reply reply : List.of(
                owner.post(url, form(pairs)),
                owner.postJson(url, json),
                tus.tryCreate(
                        5,
                        Stream.concat(Stream.of("filename", "a"), Stream.of(pairs))
                                .toArray(String[]::new)),
                owner.post(url, chunk(form(pairs))),
                owner.post(url + "/filepond", form(pairs)),
                owner.post(url + "/filepond", pond, "Upload-Length", "9"))) {
            assertThat(reply.problem(400, "invalid_request")).contains(name);
        }
        assertThat(owner.get("/api/requests/" + link.at("/id")).at("/files")).isEqualTo("0");
    }

    private static Form chunk(Form form) {
        return form.field("dzuuid", UUID.randomUUID().toString())
                .field("dzchunkindex", "0")
                .field("dzchunksize", "4")
                .field("dztotalfilesize", "8")
                .field("dztotalchunkcount", "2");
    }

    @Test
    void aMissingAnswerIsRefusedOnceItCanNoLongerCome() {
        String url = link(Map.of("questions", QUESTIONS)).at("/url");
        Tus tus = new Tus(owner, url + "/tus/");
        String held = tus.hold("a", Bytes.fresh(5));
        String part = tus.http()
                .send(
                        "POST",
                        url + "/tus/",
                        Bytes.fresh(3),
                        "Upload-Length",
                        "3",
                        "Upload-Concat",
                        "partial",
                        "Content-Type",
                        Tus.BYTES)
                .expect(201)
                .header("Location");
        Http whole = tus.http().with("Upload-Concat", "final;" + part);
        for (Reply reply : List.of(
                owner.post(url, form()),
                tus.tryCreate(5, "filename", "a"),
                owner.post(url, new Form().field("_tus", held)),
                whole.send("POST", url + "/tus/", null),
                owner.post(url, chunk(form())),
                owner.send("POST", url + "/filepond", null, "Upload-Length", "9"))) {
            assertThat(reply.problem(400, "invalid_request")).contains("“Your name” (name) needs an answer");
        }
        owner.post(url, new Form().field("_tus", held).field("name", "Jo")).expect(201);
        whole.send("POST", url + "/tus/", null, "Upload-Metadata", Tus.metadata("filename", "a", "name", "Jo"))
                .expect(201);
        owner.post(url + "/filepond", form("name", "Jo")).expect(200);
        owner.post(url, form("name", "Jo", "name", "Al")).expect(400);
    }

    @Test
    void aWrongAnswerIsRefusedBeforeTheFileAfterItIsRead() throws IOException {
        byte[] body = new Form()
                .field("email", "nobody")
                .file("a", Bytes.fresh(8 << 20))
                .bytes();
        try (Wire wire = owner.open(
                "POST",
                link(Map.of("questions", QUESTIONS)).at("/url"),
                "Content-Type",
                Form.TYPE,
                "Content-Length",
                String.valueOf(body.length))) {
            assertThat(wire.send(Arrays.copyOf(body, 300_000)).reply()).startsWith("HTTP/1.1 400");
        }
    }

    @Test
    void aRequiredBoxMustBeTickedAndAFixedFieldAnswersItsQuestion() {
        String url = link(Map.of(
                        "fields",
                        Map.of("class", "7b"),
                        "questions",
                        List.of(
                                Map.of("name", "agree", "type", "checkbox", "required", true),
                                Map.of("name", "class", "required", true))))
                .at("/url");
        assertThat(owner.post(url, form("agree", "false")).problem(400, "invalid_request"))
                .contains("must be ticked");
        owner.post(url, form("agree", "true")).expect(201);
        assertThat(owner.get(url).text()).contains("name=\"agree\"").doesNotContain("name=\"class\"");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\"name\"",
                "[1]",
                "[{}]",
                "[{\"name\":\"_expires\"}]",
                "[{\"name\":\"a b\"}]",
                "[{\"name\":\"filename\"}]",
                "[{\"name\":\"a\"},{\"name\":\"a\"}]",
                "[{\"name\":\"a\",\"type\":\"date\"}]",
                "[{\"name\":\"a\",\"type\":\"choice\"}]",
                "[{\"name\":\"a\",\"choices\":[\"b\"]}]",
                "[{\"name\":\"a\",\"requierd\":true}]",
                "[{\"name\":[],\"label\":{}}]"
            })
    void wrongQuestionsAreRefused(String questions) {
        assertThat(owner.post("/api/requests", "application/json", "{\"questions\":" + questions + "}")
                        .problem(400, "invalid_request"))
                .contains("questions");
    }

    @Test
    void withNoMailServerNotifySaysWhatToSet() {
        assertThat(owner.postJson("/api/requests", Map.of("notify", List.of("a@example.org")))
                        .problem(400, "invalid_request"))
                .contains("spring.mail.host");
    }

    @Test
    void aPasswordGuardsEveryWayIn() {
        Reply link = link(Map.of("password", "sésame", "title", "Hidden title"));
        String url = link.at("/url");
        assertThat(link.text()).contains("\"has_password\":true").doesNotContain("sésame");
        Http knowing = owner.basic("", "sésame");
        String begun = new Tus(knowing, url + "/tus/").create(5, "filename", "a");
        for (Http stranger : List.of(owner, owner.basic("", "wrong"))) {
            stranger.post(url, form()).problem(401, "unauthorized");
            stranger.post(url + "/filepond", form()).expect(401);
            stranger.get(url + "?resumableIdentifier=a").expect(401);
            new Tus(stranger, url + "/tus/").tryCreate(5).expect(401);
            new Tus(stranger).patch(begun, Bytes.fresh(5), 0, 5).expect(401);
        }
        assertThat(owner.get(url).text()).contains("type=\"password\"").doesNotContain("Hidden title");
        new Tus(knowing).patch(begun, Bytes.fresh(5), 0, 5).expect(204);
        String cookie = owner.postJson(url + "/unlock", Map.of("password", "sésame"))
                .expect(303)
                .header("Set-Cookie")
                .split(";", 2)[0];
        owner.post(url, form(), "Cookie", cookie).expect(201);
        change(link, "{\"password\":\"another\"}").expect(200);
        owner.post(url, form(), "Cookie", cookie).expect(401);
        change(link, "{\"password\":null}").expect(200);
        owner.post(url, form()).expect(201);
    }

    @Test
    void anEditChangesOnlyWhatItNames() {
        Reply link = link(Map.of(
                "title",
                "Tax",
                "description",
                "By May",
                "questions",
                QUESTIONS,
                "max_files",
                1,
                "folder",
                "in",
                "expires_in",
                "1d"));
        owner.post(link.at("/url"), form("name", "Jo")).expect(201);
        owner.get(link.at("/url")).expect(410);
        Reply changed = change(
                        link,
                        "{\"max_files\":null,\"description\":\"By <June>\",\"questions\":"
                                + link.json().get("questions") + "}")
                .expect(200);
        for (String kept : List.of("url", "title", "questions", "folder", "expires_at")) {
            assertThat(changed.json().get(kept)).isEqualTo(link.json().get(kept));
        }
        assertThat(owner.get(link.at("/url")).expect(200).text()).contains("By &lt;June&gt;");
        change(link, "{\"title\":\"New\",\"folder\":\"../up\"}").expect(400);
        assertThat(owner.get("/api/requests/" + link.at("/id")).at("/title")).isEqualTo("Tax");
        owner.delete("/api/requests/" + link.at("/id")).expect(204);
        change(link, "{}").problem(410, "gone");
    }
}
