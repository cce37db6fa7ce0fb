package dev.partwise.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import tools.jackson.databind.JsonNode;

/** A request link and its recipients, over the API. */
public record Asking(Http owner, String id, String url) {
    /** A required PDF, a required file of any type, and an optional one. */
    public static final List<Map<String, Object>> DOCUMENTS = List.of(
            Map.of(
                    "name",
                    "passport",
                    "label",
                    "Passport",
                    "type",
                    "file",
                    "required",
                    true,
                    "allow_types",
                    List.of("application/pdf")),
            Map.of("name", "bank", "label", "Bank statement", "type", "file", "required", true),
            Map.of("name", "photo", "label", "Photo", "type", "file"));

    public static final String PDF = "%PDF-1.4 ";

    /** One recipient, with the URL that they had when they were added. */
    public record Person(Asking link, String id, String url) {
        public String api() {
            return link.api() + "/recipients/" + id;
        }

        public Reply view() {
            return link.owner.get(api()).expect(200);
        }

        /** The status, and then the missing documents. */
        public String progress() {
            JsonNode view = view().json();
            return Stream.concat(
                            Stream.of(view.get("status")), view.get("missing").valueStream())
                    .map(JsonNode::asString)
                    .collect(Collectors.joining(" "));
        }

        public Reply send(Form files) {
            return link.stranger().post(url, files).expect(201);
        }

        public Reply sendAll() {
            return send(form("passport", "passport.pdf", "bank", "bank.pdf"));
        }

        public String page() {
            return link.stranger().get(url).expect(200).text();
        }

        public Reply change(String member, Object value) {
            return link.owner.patchJson(api(), Map.of(member, value)).expect(200);
        }

        public Reply sendBack(String document, String reason) {
            return link.owner.postJson(api() + "/return", Map.of("document", document, "reason", reason));
        }
    }

    /** The members are given as name, value, name, value. The title is Tax unless they say otherwise. */
    public static Asking of(Http owner, Object... members) {
        Map<Object, Object> body = new HashMap<>(Map.of("title", "Tax"));
        for (int i = 0; i < members.length; i += 2) {
            body.put(members[i], members[i + 1]);
        }
        Reply link = owner.postJson("/api/requests", body).expect(201);
        return new Asking(owner, link.at("/id"), link.at("/url"));
    }

    /** PDFs that end in their own names, given as field, file name, field, file name. */
    public static Form form(String... files) {
        Form form = new Form();
        for (int i = 0; i < files.length; i += 2) {
            form.part(
                    "form-data; name=\"" + files[i] + "\"; filename=\"" + files[i + 1] + "\"",
                    (PDF + files[i + 1]).getBytes(UTF_8));
        }
        return form;
    }

    public String api() {
        return "/api/requests/" + id;
    }

    public String token() {
        return url.substring(url.lastIndexOf('/') + 1);
    }

    public Http stranger() {
        return new Http(owner.base());
    }

    public Reply change(String member, Object value) {
        return owner.patchJson(api(), Map.of(member, value)).expect(200);
    }

    public Reply tryAdd(Object recipients, boolean send) {
        return owner.postJson(api() + "/recipients", Map.of("recipients", recipients, "send", send));
    }

    /** The address may be empty. */
    public Person add(String name, String email) {
        return person(name, email, false);
    }

    public Person invite(String name, String email) {
        return person(name, email, true);
    }

    private Person person(String name, String email, boolean send) {
        Reply added =
                tryAdd(List.of(Map.of("name", name, "email", email)), send).expect(201);
        return new Person(this, added.at("/recipients/0/id"), added.at("/recipients/0/url"));
    }

    public Reply list() {
        return owner.get(api() + "/recipients").expect(200);
    }

    public Reply remind() {
        return owner.postJson(api() + "/remind", Map.of());
    }

    /** The texts by name. */
    public Map<String, String> zip() {
        return assertDoesNotThrow(() -> Drive.unzip(owner.get(api() + "/zip")));
    }

    /** Each row of the spreadsheet, as the cells under these headings with a bar between them. */
    public List<String> sheet(String... headings) {
        String text = owner.get(api() + "/csv").expect(200).text().replace("\uFEFF", "");
        return assertDoesNotThrow(() -> {
            try (CSVParser rows = CSVParser.parse(
                    text, CSVFormat.DEFAULT.builder().setHeader().get())) {
                return rows.stream()
                        .map(row -> Stream.of(headings).map(row::get).collect(Collectors.joining("|")))
                        .toList();
            }
        });
    }
}
