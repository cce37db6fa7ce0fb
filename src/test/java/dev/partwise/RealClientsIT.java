package dev.partwise;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.Http;
import dev.partwise.support.JarServer;
import dev.partwise.support.Json;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import okhttp3.MultipartBody;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import org.apache.hc.client5.http.classic.methods.HttpPost;
import org.apache.hc.client5.http.entity.mime.HttpMultipartMode;
import org.apache.hc.client5.http.entity.mime.MultipartEntityBuilder;
import org.apache.hc.client5.http.impl.classic.BasicHttpClientResponseHandler;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** Awkward names and binary content from real clients, to the real jar under two locales. */
@ParameterizedClass
@ValueSource(strings = {"C", "C.UTF-8"})
class RealClientsIT {
    private static final List<String> NAMES =
            List.of("Größe 報告 😀.bin", "5\" disk; a=b.bin", "100% a+b #1 & (c).bin", "back\\slash.bin", "it's.bin");
    private static final byte[] CONTENT = Bytes.join("\r\n--\r\n\0", Bytes.fresh(200_000), "\r\n");

    @TempDir
    static Path folder;

    private static JarServer server;
    private static Http http;

    @Parameter
    String locale;

    @BeforeParameterizedClassInvocation
    static void start(String locale) throws IOException {
        ProcessBuilder command = JarServer.serving(TestServer.newFolder());
        command.environment().put("LC_ALL", locale);
        server = JarServer.start(command);
        http = server.http();
        for (String name : NAMES) {
            Files.write(folder.resolve(name), CONTENT);
        }
        Files.write(folder.resolve("plain.bin"), CONTENT);
    }

    @AfterParameterizedClassInvocation
    static void stop() {
        server.close();
    }

    @Test
    void curlSendsFormsPutsPipesAndJson() throws IOException {
        for (String name : NAMES) {
            assertStored(
                    curl(
                            "-F",
                            "file=@\"" + name.replace("\\", "\\\\").replace("\"", "\\\"") + "\"",
                            http.base() + "/api/uploads"),
                    List.of(name));
            // Given only /files/, curl cuts the name at a backslash.
            assertStored(
                    curl("-T", name, http.base() + "/files/" + (name.contains("\\") ? Http.encode(name) : "")),
                    List.of(name));
            Files.writeString(
                    folder.resolve("body.json"),
                    Json.write(Map.of("filename", name, "base64_file", Bytes.base64(CONTENT))));
            assertStored(curl("--json", "@body.json", http.base() + "/api/uploads"), List.of(name));
        }
        assertStored(
                Commands.run(folder, "sh", "-c", "cat plain.bin | curl -sS -T - \"$0\"", http.base() + "/files/piped")
                        .ok(),
                List.of("piped"));
        assertStored(
                curl(
                        "--data-binary",
                        "@plain.bin",
                        "-H",
                        "Content-Type: application/octet-stream",
                        http.base() + "/api/uploads"),
                List.of("upload"));
    }

    @Test
    void curlIsToldWhatToTypeInstead() throws IOException {
        assertThat(curl("--data-binary", "@plain.bin", http.base() + "/api/uploads"))
                .contains("malformed_body", "curl -F file=@FILE");
        assertThat(curl(
                        "--data-binary",
                        "@plain.bin",
                        "-H",
                        "Content-Type: multipart/form-data",
                        http.base() + "/api/uploads"))
                .contains("missing_boundary", "Remove the Content-Type header");
        assertThat(curl("-F", "file=<plain.bin", http.base() + "/api/uploads"))
                .contains("malformed_body", "with @ and not <");
    }

    @Test
    void nodeFetchSendsAForm() throws IOException {
        assertStored(example("node", "upload.mjs"), NAMES);
    }

    @Test
    void pythonRequestsSendsAForm() throws IOException {
        Commands.require(
                Commands.run(folder, Commands.require("python3"), "-c", "import requests")
                                .exit()
                        == 0,
                "Python has no requests");
        assertStored(example("python3", "upload.py"), NAMES);
    }

    @Test
    void javaHttpClientPutsAFile() throws Exception {
        for (String name : NAMES) {
            HttpRequest request = HttpRequest.newBuilder(URI.create(http.base() + "/files/" + Http.encode(name)))
                    .PUT(HttpRequest.BodyPublishers.ofFile(folder.resolve(name)))
                    .build();
            assertStored(
                    HttpClient.newHttpClient()
                            .send(request, HttpResponse.BodyHandlers.ofString())
                            .body(),
                    List.of(name));
        }
    }

    @Test
    void okHttpSendsAForm() throws IOException {
        MultipartBody.Builder form = new MultipartBody.Builder().setType(MultipartBody.FORM);
        NAMES.forEach(name -> form.addFormDataPart(
                "file", name, RequestBody.create(folder.resolve(name).toFile(), null)));
        try (Response reply = new OkHttpClient()
                .newCall(new Request.Builder()
                        .url(http.base() + "/api/uploads")
                        .post(form.build())
                        .build())
                .execute()) {
            assertStored(reply.body().string(), NAMES);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"LEGACY", "EXTENDED"})
    void apacheHttpClientSendsAForm(HttpMultipartMode mode) throws IOException {
        MultipartEntityBuilder form =
                MultipartEntityBuilder.create().setMode(mode).setCharset(UTF_8);
        // The extended mode percent-encodes ASCII names without saying so.
        List<String> names = mode == HttpMultipartMode.LEGACY ? NAMES : NAMES.subList(0, 1);
        names.forEach(name -> form.addBinaryBody("file", folder.resolve(name).toFile()));
        HttpPost post = new HttpPost(http.base() + "/api/uploads");
        post.setEntity(form.build());
        try (CloseableHttpClient client = HttpClients.createDefault()) {
            assertStored(client.execute(post, new BasicHttpClientResponseHandler()), names);
        }
    }

    private static String curl(String... arguments) throws IOException {
        return Commands.run(
                        folder,
                        Stream.concat(Stream.of(Commands.require("curl"), "-sSg"), Stream.of(arguments))
                                .toArray(String[]::new))
                .ok();
    }

    private static String example(String program, String script) throws IOException {
        Stream<String> command = Stream.of(
                Commands.require(program),
                Path.of("examples/clients", script).toAbsolutePath().toString(),
                http.base());
        return Commands.run(folder, Stream.concat(command, NAMES.stream()).toArray(String[]::new))
                .ok();
    }

    private void assertStored(String reply, List<String> paths) {
        JsonNode files = Json.parse(reply).path("files");
        assertThat(files.valueStream().map(file -> file.get("path").asString()))
                .as(locale + ": " + reply)
                .containsExactlyElementsOf(paths);
        files.forEach(
                file -> assertThat(http.get(file.get("url").asString()).bytes()).isEqualTo(CONTENT));
    }
}
