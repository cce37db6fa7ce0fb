package dev.partwise.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpResponse;
import java.util.List;
import tools.jackson.databind.JsonNode;

/** A whole HTTP reply. */
public final class Reply {
    private final HttpResponse<byte[]> response;

    Reply(HttpResponse<byte[]> response) {
        this.response = response;
    }

    public int status() {
        return response.statusCode();
    }

    public String header(String name) {
        return response.headers().firstValue(name).orElse(null);
    }

    public List<String> headers(String name) {
        return response.headers().allValues(name);
    }

    public byte[] bytes() {
        return response.body();
    }

    public String text() {
        return new String(bytes(), UTF_8);
    }

    public JsonNode json() {
        return Json.parse(text());
    }

    /** The text at a JSON pointer. */
    public String at(String pointer) {
        return json().requiredAt(pointer).asString();
    }

    /** One member of every item of a list. */
    public List<String> each(String list, String member) {
        return json().required(list)
                .valueStream()
                .map(item -> item.required(member).asString())
                .toList();
    }

    public Reply expect(int status) {
        assertThat(status()).as(this::text).isEqualTo(status);
        return this;
    }

    /** Checks that this is a problem document with that code, and returns its detail. */
    public String problem(int status, String code) {
        expect(status);
        assertThat(header("Content-Type")).startsWith("application/problem+json");
        assertThat(at("/code")).as(this::text).isEqualTo(code);
        return at("/detail");
    }
}
