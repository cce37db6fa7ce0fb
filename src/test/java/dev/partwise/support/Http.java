package dev.partwise.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.stream.Stream;

/** A client for one server. Headers are given as name, value, name, value. */
public final class Http {
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final String base;
    private final List<String> always;

    public Http(String base) {
        this(base, List.of());
    }

    private Http(String base, List<String> always) {
        this.base = base;
        this.always = always;
    }

    public String base() {
        return base;
    }

    /** A client that sends this header with every request. */
    public Http with(String name, String value) {
        return new Http(
                base, Stream.concat(always.stream(), Stream.of(name, value)).toList());
    }

    public Http basic(String name, String password) {
        return with("Authorization", "Basic " + Bytes.base64((name + ":" + password).getBytes(UTF_8)));
    }

    public Reply send(String method, String target, byte[] body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(
                        URI.create(target.startsWith("/") ? base + target : target))
                .method(
                        method,
                        body == null
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofByteArray(body));
        String[] all = Stream.concat(always.stream(), Stream.of(headers)).toArray(String[]::new);
        for (int i = 0; i < all.length; i += 2) {
            request.setHeader(all[i], all[i + 1]);
        }
        try {
            return new Reply(CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofByteArray()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    public Reply get(String target, String... headers) {
        return send("GET", target, null, headers);
    }

    public Reply delete(String target) {
        return send("DELETE", target, null);
    }

    /** Deletes past the trash. */
    public Reply erase(String target) {
        return delete(target + "?permanent=true");
    }

    public Reply post(String target, Form form, String... headers) {
        return with("Content-Type", Form.TYPE).send("POST", target, form.bytes(), headers);
    }

    public Reply post(String target, String type, String body) {
        return send("POST", target, body.getBytes(UTF_8), "Content-Type", type);
    }

    public Reply postJson(String target, Object value) {
        return post(target, "application/json", Json.write(value));
    }

    /** Stores a form and expects 201. */
    public Reply upload(Form form) {
        return post("/api/uploads", form).expect(201);
    }

    /** Stores one file and returns its address in the API. */
    public String store(String path, byte[] content) {
        return "/api/files/" + upload(new Form().file(path, content)).at("/files/0/id");
    }

    public String store(String path, String content) {
        return store(path, content.getBytes(UTF_8));
    }

    /** A connection of its own, for requests that no well-behaved client sends. */
    public Wire open(String method, String target, String... headers) throws IOException {
        return new Wire(
                URI.create(base),
                method,
                target.replace(base, ""),
                Stream.concat(always.stream(), Stream.of(headers)).toList());
    }

    public static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    public Reply patchJson(String target, Object value) {
        return send("PATCH", target, Json.write(value).getBytes(UTF_8), "Content-Type", "application/json");
    }
}
