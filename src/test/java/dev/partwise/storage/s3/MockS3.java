package dev.partwise.storage.s3;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import com.github.benmanes.caffeine.cache.Ticker;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.io.Threads;
import dev.partwise.platform.settings.Settings;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.support.Bytes;
import dev.partwise.support.Cluster;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;

/** A bucket in memory, on loopback. A test gives it the quirk of the store that it plays. */
final class MockS3 implements AutoCloseable {
    /** Sees each request first, and says whether it has dealt with it. */
    interface Quirk {
        boolean answers(Call call) throws Exception;
    }

    /** The query is "" if there is none, and so is the key of a request to the bucket itself. */
    record Call(String method, String key, String query, HttpExchange exchange) {
        boolean is(String verb, String inQuery) {
            return method.equals(verb) && query.contains(inQuery);
        }

        String parameter(String name) {
            return all("(?:^|&)" + name + "=([^&]*)", query).get(0);
        }

        String header(String name) {
            return exchange.getRequestHeaders().getFirst(name);
        }

        byte[] body() throws IOException {
            return exchange.getRequestBody().readAllBytes();
        }

        boolean reply(int status, String text) throws IOException {
            return reply(status, text.getBytes(UTF_8));
        }

        boolean reply(int status, byte[] content) throws IOException {
            body();
            boolean empty = content.length == 0 || method.equals("HEAD");
            exchange.sendResponseHeaders(status, empty ? -1 : content.length);
            if (!empty) {
                exchange.getResponseBody().write(content);
            }
            return true;
        }

        boolean refuse(int status, String code, String message) throws IOException {
            return reply(status, "<Error><Code>%s</Code><Message>%s</Message></Error>".formatted(code, message));
        }
    }

    final Map<String, byte[]> objects = new ConcurrentSkipListMap<>();
    final Map<String, Map<Integer, byte[]>> unfinished = new ConcurrentHashMap<>();
    final List<Call> calls = new CopyOnWriteArrayList<>();
    volatile Quirk quirk = call -> false;

    private final ExecutorService threads = Executors.newCachedThreadPool(Threads.daemons("mock-s3-"));
    private final HttpServer server;
    private final List<AutoCloseable> opened = new ArrayList<>();

    MockS3() {
        Cluster.AWS.forEach(System::setProperty);
        server = assertDoesNotThrow(
                () -> HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 200));
        server.setExecutor(threads);
        server.createContext("/", exchange -> {
            Call call = new Call(
                    exchange.getRequestMethod(),
                    exchange.getRequestURI().getPath().replaceFirst("^/bucket/?", ""),
                    requireNonNullElse(exchange.getRequestURI().getQuery(), ""),
                    exchange);
            calls.add(call);
            try (exchange) {
                if (!quirk.answers(call)) {
                    answer(call);
                }
            } catch (Exception e) {
                throw new IOException(e);
            }
        });
        server.start();
    }

    String address() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    /** Those that point Partwise at this bucket, and more, as name=value. */
    String[] settings(String... more) {
        return Stream.concat(
                        Stream.of("partwise.s3.bucket=bucket", "partwise.s3.endpoint=" + address()), Stream.of(more))
                .toArray(String[]::new);
    }

    /** A store on this bucket with no server around it. It closes with the bucket. */
    BlobStore store(String... more) throws IOException {
        return store(Ticker.systemTicker(), more);
    }

    BlobStore store(Ticker ticker, String... more) throws IOException {
        MapConfigurationPropertySource source = new MapConfigurationPropertySource();
        source.put("partwise.limits.min-free-disk", "1MB");
        Stream.of(settings(more)).map(setting -> setting.split("=", 2)).forEach(pair -> source.put(pair[0], pair[1]));
        Settings settings = new Binder(source).bindOrCreate("partwise", Settings.class);
        DataFolder folder = DataFolder.openLocked(TestServer.newFolder(), settings);
        opened.add(folder);
        BlobStore store = new S3BlobStore(settings.s3(), settings.limits().largestFile(), folder, ticker);
        opened.add(0, store);
        return store;
    }

    private boolean answer(Call call) throws IOException {
        String key = call.key();
        if (key.isEmpty()) {
            return answerForBucket(call);
        }
        if (call.query().contains("upload")) {
            return answerForParts(call);
        }
        if (call.is("PUT", "")) {
            objects.put(key, call.body());
            return call.reply(200, "");
        }
        if (call.is("DELETE", "")) {
            objects.remove(key);
            return call.reply(204, "");
        }
        byte[] content = objects.get(key);
        if (content == null) {
            return call.refuse(404, "NoSuchKey", "");
        }
        if (call.is("HEAD", "")) {
            call.exchange().getResponseHeaders().set("Content-Length", "" + content.length);
            return call.reply(200, "");
        }
        List<String> range = all("(\\d+)", call.header("Range"));
        return call.reply(
                206, Arrays.copyOfRange(content, Integer.parseInt(range.get(0)), Integer.parseInt(range.get(1)) + 1));
    }

    private boolean answerForBucket(Call call) throws IOException {
        if (call.is("POST", "delete")) {
            byte[] body = call.body();
            List<String> keys = all("<Key>(.*?)</Key>", new String(body, UTF_8));
            if (keys.size() > 1000 || !Bytes.base64(DigestUtils.md5(body)).equals(call.header("Content-MD5"))) {
                return call.refuse(400, "InvalidRequest", "");
            }
            keys.forEach(objects::remove);
            return call.reply(200, "<DeleteResult/>");
        }
        if (call.is("GET", "list-type")) {
            return list(call, objects.keySet(), "<Contents><Key>%s</Key></Contents>");
        }
        if (call.is("GET", "uploads")) {
            return list(call, unfinished.keySet(), "<Upload><Key>%s</Key><UploadId>1</UploadId></Upload>");
        }
        return call.is("GET", "versioning")
                ? call.reply(200, "<VersioningConfiguration/>")
                : call.refuse(404, "NoSuchLifecycleConfiguration", "");
    }

    private static boolean list(Call call, Set<String> keys, String entry) throws IOException {
        return call.reply(
                200,
                keys.stream()
                        .filter(key -> key.startsWith(call.parameter("prefix")))
                        .map(entry::formatted)
                        .collect(joining("", "<Result>", "</Result>")));
    }

    private boolean answerForParts(Call call) throws IOException {
        if (call.is("POST", "uploads")) {
            unfinished.put(call.key(), new ConcurrentSkipListMap<>());
            return call.reply(200, "<Result><UploadId>1</UploadId></Result>");
        }
        Map<Integer, byte[]> parts = call.is("PUT", "") ? unfinished.get(call.key()) : unfinished.remove(call.key());
        if (parts == null) {
            return call.refuse(404, "NoSuchUpload", "");
        }
        if (call.is("PUT", "")) {
            parts.put(Integer.valueOf(call.parameter("partNumber")), call.body());
        } else if (call.is("POST", "")) {
            objects.put(call.key(), Bytes.join(parts.values().toArray()));
            return call.reply(200, "<CompleteMultipartUploadResult/>");
        }
        return call.reply(200, "");
    }

    private static List<String> all(String pattern, String text) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
        opened.forEach(resource -> assertDoesNotThrow(resource::close));
    }
}
