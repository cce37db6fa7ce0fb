package dev.partwise.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** A webhook receiver on loopback. It keeps every call and answers as the test says. */
public final class Receiver implements AutoCloseable {
    public static final String SECRET = "whsec_cGFydHdpc2UtdGVzdC1zZWNyZXQtMDEyMzQ1Njc4OQ==";

    public record Call(Map<String, List<String>> headers, String body) {
        public String id() {
            return headers.get("webhook-id").get(0);
        }

        public String at(String pointer) {
            return Json.parse(body).requiredAt(pointer).asString();
        }
    }

    public record Answer(int status, String body) {}

    private final HttpServer server;
    private final List<Call> calls = new CopyOnWriteArrayList<>();
    private volatile Function<Call, Answer> answers = call -> new Answer(200, "");

    public Receiver() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.setExecutor(Executors.newCachedThreadPool());
        server.createContext("/", exchange -> {
            Map<String, List<String>> headers = new HashMap<>();
            exchange.getRequestHeaders().forEach((name, values) -> headers.put(name.toLowerCase(Locale.ROOT), values));
            Call call = new Call(headers, new String(exchange.getRequestBody().readAllBytes(), UTF_8));
            calls.add(call);
            Answer answer = answers.apply(call);
            exchange.getResponseHeaders().set("Location", url() + "/moved");
            exchange.sendResponseHeaders(answer.status(), 0);
            exchange.getResponseBody().write(answer.body().getBytes(UTF_8));
            exchange.close();
        });
        server.start();
    }

    public String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    public void answer(Function<Call, Answer> how) {
        answers = how;
    }

    public void answer(int status, String body) {
        answer(call -> new Answer(status, body));
    }

    /** Takes calls and answers none for a minute. */
    public void hang() {
        answer(call -> new CompletableFuture<Answer>()
                .completeOnTimeout(new Answer(200, ""), 1, TimeUnit.MINUTES)
                .join());
    }

    public List<Call> calls() {
        return calls;
    }

    public List<Call> awaitCalls(int count) {
        await().atMost(Duration.ofSeconds(30)).until(() -> calls.size() >= count);
        return calls;
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
