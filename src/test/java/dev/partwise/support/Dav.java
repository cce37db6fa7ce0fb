package dev.partwise.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** A WebDAV client. Paths are within /dav/, and percent-encoded already. */
public record Dav(Http http) {
    public static final String LOCK_INFO = """
            <lockinfo xmlns="DAV:"><lockscope><exclusive/></lockscope><locktype><write/></locktype><owner>Ann</owner></lockinfo>""";

    public static Dav ofNewUser() {
        return new Dav(Guarded.newUser(""));
    }

    /** The same account through a new token, given as the Basic password. */
    public Dav withScope(String scope) {
        String token =
                http.postJson("/api/tokens", Map.of("scope", scope)).expect(201).at("/token");
        return new Dav(new Http(http.base()).basic("anything", token));
    }

    public Reply send(String method, String path, String body, String... headers) {
        return http.send(method, "/dav/" + path, body.getBytes(UTF_8), headers);
    }

    public Reply put(String path, String content, String... headers) {
        return send("PUT", path, content, headers);
    }

    public String read(String path) {
        return send("GET", path, "").expect(200).text();
    }

    public void folder(String path) {
        send("MKCOL", path, "").expect(201);
    }

    /** A COPY or a MOVE. */
    public Reply transfer(String method, String from, String to, String... headers) {
        return http.with("Destination", http.base() + "/dav/" + to).send(method, "/dav/" + from, null, headers);
    }

    /** Locks exclusively, and returns the token in its angle brackets. */
    public String lock(String path, String... headers) {
        Reply reply = send("LOCK", path, LOCK_INFO, headers);
        assertThat(reply.status()).as(reply::text).isIn(200, 201);
        return reply.header("Lock-Token");
    }

    /** Sets properties. The prefix z is declared for them. */
    public Reply set(String path, String properties, String... headers) {
        return send(
                "PROPPATCH",
                path,
                "<D:propertyupdate xmlns:D='DAV:' xmlns:z='urn:z'><D:set><D:prop>" + properties
                        + "</D:prop></D:set></D:propertyupdate>",
                headers);
    }

    /** The addresses of a folder and of what is in it. */
    public List<String> list(String path) {
        return texts(
                send("PROPFIND", path, "<propfind xmlns='DAV:'><prop/></propfind>", "Depth", "1")
                        .expect(207),
                "href");
    }

    /** The text of a property such as D:getetag or z:colour, or null if the resource lacks it. */
    public String property(String path, String name) {
        Reply reply = send(
                        "PROPFIND",
                        path,
                        "<D:propfind xmlns:D='DAV:' xmlns:z='urn:z'><D:prop><" + name + "/></D:prop></D:propfind>",
                        "Depth",
                        "0")
                .expect(207);
        return statuses(reply).equals(List.of(404))
                ? null
                : texts(reply, name.substring(2)).get(0);
    }

    public static List<Integer> statuses(Reply reply) {
        return texts(reply.expect(207), "status").stream()
                .map(line -> Integer.valueOf(line.substring(9, 12)))
                .toList();
    }

    public static List<String> texts(Reply reply, String localName) {
        return elements(reply, localName).stream().map(Element::getTextContent).toList();
    }

    public static List<Element> elements(Reply reply, String localName) {
        NodeList found = parse(reply.bytes()).getElementsByTagNameNS("*", localName);
        return IntStream.range(0, found.getLength())
                .mapToObj(i -> (Element) found.item(i))
                .toList();
    }

    public static Document parse(byte[] xml) {
        return assertDoesNotThrow(() -> DocumentBuilderFactory.newDefaultNSInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(xml)));
    }
}
