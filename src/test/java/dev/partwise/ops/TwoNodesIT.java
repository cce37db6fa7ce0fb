package dev.partwise.ops;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import dev.partwise.support.Bytes;
import dev.partwise.support.Cluster;
import dev.partwise.support.Commands;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.JarServer;
import dev.partwise.support.Parallel;
import dev.partwise.support.Receiver;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class TwoNodesIT {
    private static final int MB = 1 << 20;

    private static Cluster cluster;
    private static Receiver receiver;
    private static JarServer first;
    private static JarServer second;
    private static Http a;
    private static Http b;

    @BeforeAll
    static void start() throws IOException {
        cluster = Cluster.create();
        receiver = new Receiver();
        Path data = TestServer.newFolder();
        Supplier<JarServer> node = () -> assertDoesNotThrow(() -> JarServer.start(cluster.join(JarServer.serving(
                data,
                Guarded.SETTING,
                "partwise.sweep-interval=300ms",
                "partwise.node-timeout=4s",
                // For parts of 8 MiB.
                "partwise.limits.file-size=1GB",
                "partwise.hooks.listeners[0].url=" + receiver.url(),
                "partwise.hooks.listeners[0].secret=" + Receiver.SECRET,
                "partwise.hooks.listeners[0].first-retry=200ms"))));
        // Together, as an orchestrator starts them on an empty database.
        CompletableFuture<JarServer> other = CompletableFuture.supplyAsync(node);
        first = node.get();
        second = other.join();
        a = Guarded.as(first.http(), "admin");
        b = Guarded.as(second.http(), "admin");
    }

    @AfterAll
    static void stop() {
        first.close();
        second.close();
        receiver.close();
    }

    private static Http either(int i) {
        return (i % 2 == 0 ? first : second).http();
    }

    private static ConditionFactory patiently() {
        return await().atMost(Duration.ofSeconds(40));
    }

    @Test
    void loginsQuotasClaimsAndEventsAreShared() {
        String name = Guarded.newName(first.http(), 5000);
        String cookie = first.http()
                .post("/login", new Form().field("username", name).field("password", Guarded.PASSWORD))
                .header("Set-Cookie")
                .split(";", 2)[0];

        Parallel.run(
                12,
                i -> assertThat(either(i)
                                .with("Cookie", cookie)
                                .post("/api/uploads", new Form().file("a", Bytes.fresh(1000)))
                                .status())
                        .isIn(201, 413));
        List<String> uploads =
                second.http().with("Cookie", cookie).get("/api/uploads").each("uploads", "id");
        assertThat(uploads).hasSize(5);

        String share = URI.create(Guarded.as(first.http(), name)
                        .postJson("/api/shares", Map.of("upload_id", uploads.get(0), "max_downloads", 3))
                        .at("/url"))
                .getPath();
        List<Integer> statuses = new CopyOnWriteArrayList<>();
        Parallel.run(12, i -> statuses.add(either(i).get(share + "/download").status()));
        assertThat(statuses).filteredOn(status -> status != 410).containsExactly(303, 303, 303);

        patiently()
                .until(() -> a.get("/api/deliveries").each("deliveries", "id").isEmpty());
        assertThat(receiver.calls().stream().map(call -> call.at("/data/id")).filter(uploads::contains))
                .containsExactlyInAnyOrderElementsOf(uploads);
    }

    @Test
    void tusGoesOnAtEitherNodeAndIsTakenOverAcrossThem() throws IOException {
        byte[] content = Bytes.fresh(10 * MB);
        Tus here = new Tus(a);
        Tus there = new Tus(b);
        String upload = here.create(content.length);
        there.patch(upload, content, 0, 1).expect(204);
        try (Wire old = here.hang(upload, content, 1, 50_000)) {
            patiently().until(() -> there.offset(upload) == 50_000);
            there.patch(upload, content, 50_000, 60_000).expect(204);

            assertThat(old.send(new byte[1000]).stopSending().reply()).startsWith("HTTP/1.1 409");
        }

        assertThat(there.stored(
                        here.patch(upload, content, 60_000, content.length).expect(204)))
                .isEqualTo(content);
    }

    @Test
    void aSlowUploadOutlastsTheOtherNodesSweeperAndAnOutageOfTheCatalog() throws IOException {
        byte[] content = Bytes.fresh(10 * MB);
        try (Wire slow = a.open("PUT", "/files/slow", "Content-Length", "" + content.length)) {
            slow.send(Arrays.copyOf(content, 9 * MB));
            patiently()
                    .during(Duration.ofSeconds(6))
                    .until(() -> b.get("/files/slow").status() == 404);

            cluster.postgres().cut();
            patiently().during(Duration.ofSeconds(4)).untilAsserted(() -> assertUnavailable(b.get("/api/files")));
            b.get("/actuator/health/readiness").expect(503);
            b.get("/actuator/health/liveness").expect(200);
            cluster.postgres().mend();
            patiently()
                    .until(() -> a.get("/api/files").status() == 200
                            && b.get("/api/files").status() == 200);

            assertThat(slow.send(Arrays.copyOfRange(content, 9 * MB, content.length))
                            .reply())
                    .startsWith("HTTP/1.1 201");
        }
        assertThat(b.get("/files/slow").bytes()).isEqualTo(content);
    }

    private static void assertUnavailable(Reply reply) {
        reply.problem(503, "unavailable");
        assertThat(reply.header("Retry-After")).isNotNull();
    }

    @Test
    void whileS3IsDownNothingIsListedOrLost() {
        a.store("before", "kept");

        cluster.s3().cut();
        assertUnavailable(a.post("/api/uploads", new Form().file("during", "x")));
        assertUnavailable(b.get("/files/before"));
        b.get("/actuator/health/readiness").expect(503);
        cluster.s3().mend();

        assertThat(b.get("/files/before").text()).isEqualTo("kept");
        b.get("/files/during").expect(404);
        b.get("/actuator/health/readiness").expect(200);
    }

    @Test
    void aFrozenNodeCannotCommitWhatWasSweptAndThenCarriesOn() throws IOException {
        patiently()
                .until(() -> a.get("/api/deliveries").each("deliveries", "id").isEmpty());
        byte[] body = new Form()
                .file("frozen", Bytes.fresh(100))
                .file("rest", Bytes.fresh(40_000))
                .bytes();
        long before = settledCount();
        try (Wire wire =
                a.open("POST", "/api/uploads", "Content-Type", Form.TYPE, "Content-Length", "" + body.length)) {
            wire.send(Arrays.copyOf(body, 30_000));
            patiently().until(() -> cluster.storedCount() == before + 1);
            signal("-STOP");
            try {
                patiently().until(() -> cluster.storedCount() == before);
            } finally {
                signal("-CONT");
            }

            assertThat(wire.send(Arrays.copyOfRange(body, 30_000, body.length)).reply())
                    .startsWith("HTTP/1.1 503");
        }
        b.get("/files/frozen").expect(404);
        patiently()
                .until(() ->
                        a.post("/api/uploads", new Form().file("thawed", "x")).status() == 201);
    }

    private static long settledCount() {
        AtomicLong count = new AtomicLong();
        patiently().during(Duration.ofSeconds(1)).until(() -> {
            long now = cluster.storedCount();
            return count.getAndSet(now) == now;
        });
        return count.get();
    }

    private static void signal(String name) throws IOException {
        Commands.run(new ProcessBuilder(
                        "sh", "-c", "kill " + name + " " + first.process().pid()))
                .ok();
    }

    @Test
    void theComposeFilesNginxConfigurationServesBothNodes(@TempDir Path folder) throws IOException {
        int port = TestServer.freePort();
        Files.writeString(
                folder.resolve("site.conf"),
                Files.readString(Path.of("examples/cluster/nginx.conf"))
                        .replace(
                                "node1:8083",
                                "127.0.0.1:" + URI.create(a.base()).getPort())
                        .replace(
                                "node2:8083",
                                "127.0.0.1:" + URI.create(b.base()).getPort())
                        .replace("listen 80;", "listen 127.0.0.1:" + port + ";"));
        Files.writeString(
                folder.resolve("nginx.conf"),
                "daemon off; master_process off; pid nginx.pid; events {} http { "
                        + Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                                .map(kind -> kind + "_temp_path " + kind + ";")
                                .collect(Collectors.joining())
                        + " include site.conf; }");
        Process nginx = new ProcessBuilder(
                        Commands.require("nginx"), "-p", folder.toString(), "-c", "nginx.conf", "-e", "stderr")
                .inheritIO()
                .start();
        try {
            Http front = Guarded.as(new Http("http://localhost:" + port), "admin");
            await().ignoreExceptions().until(() -> front.get("/api/account").status() == 200);
            byte[] content = Bytes.fresh(6 * MB);
            Tus tus = new Tus(front);
            String upload = tus.tryCreate(content.length).header("Location");
            assertThat(upload).startsWith(front.base() + "/api/tus/");
            for (int from = 0; from < content.length; from += 2 * MB) {
                tus.patch(upload, content, from, from + 2 * MB).expect(204);
            }

            assertThat(tus.stored(tus.head(upload))).isEqualTo(content);
            assertThat(List.of(first.log(), second.log()))
                    .allMatch(log -> log.contains("PATCH " + URI.create(upload).getPath()));
            assertThat(front.send("PUT", "/files/a;b%20%25", content)
                            .expect(201)
                            .at("/files/0/path"))
                    .isEqualTo("a;b %");
        } finally {
            nginx.destroyForcibly();
        }
    }

    @Test
    @Order(Integer.MAX_VALUE)
    void whenANodeIsKilledTheOtherFinishesItsUploadDeliversItsEventAndSweepsUp() throws IOException {
        byte[] content = Bytes.fresh(3 * MB);
        Tus tus = new Tus(b);
        String upload = tus.create(content.length);
        receiver.answer(500, "later");
        String owed = a.upload(new Form().file("owed", Bytes.fresh(9))).at("/id");
        long before = settledCount();
        try (Wire patch = new Tus(a).hang(upload, content, 0, MB);
                Wire put = a.open("PUT", "/files/cut", "Content-Length", "" + 20 * MB)) {
            put.send(new byte[10 * MB]);
            patiently().until(() -> tus.offset(upload) == MB && cluster.storedCount() == before + 2);
            patch.send(new byte[100]);
            first.kill();
        }
        receiver.answer(200, "");
        int calls = receiver.calls().size();

        assertThat(tus.stored(tus.patch(upload, content, MB, content.length).expect(204)))
                .isEqualTo(content);
        patiently().until(() -> cluster.storedCount() == before + 1);
        patiently()
                .until(() -> receiver.calls().stream()
                        .skip(calls)
                        .anyMatch(call -> call.at("/data/id").equals(owed)));
        b.get("/files/cut").expect(404);
    }
}
