package dev.partwise.preview.image;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.download.ByteRange;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.io.Threads;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Lets ffmpeg seek in one stored video, wherever it is kept, without an unencrypted copy. It listens on loopback as an HTTP
 * proxy with a password, and answers every request with that video, so ffmpeg reaches nothing else.
 */
final class VideoProxy implements AutoCloseable {
    private final StoredFile video;
    private final FileContents contents;
    private final String credentials = "worker:" + Ids.random(32);
    private final HttpServer server;

    /** ffmpeg opens its next connection before it closes the last. */
    private final ExecutorService threads = Executors.newFixedThreadPool(4, Threads.daemons("video-"));

    VideoProxy(StoredFile video, FileContents contents) throws IOException {
        this.video = video;
        this.contents = contents;
        server = HttpServer.create(new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 0);
        server.createContext("/", this::answer);
        server.setExecutor(threads);
        server.start();
    }

    String url() {
        return "http://" + credentials + "@127.0.0.1:" + server.getAddress().getPort();
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            String expected = "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8));
            String given = String.valueOf(exchange.getRequestHeaders().getFirst("Proxy-Authorization"));
            if (!MessageDigest.isEqual(expected.getBytes(UTF_8), given.getBytes(UTF_8))) {
                exchange.getResponseHeaders().set("Proxy-Authenticate", "Basic realm=\"video\"");
                exchange.sendResponseHeaders(407, -1);
                return;
            }
            ByteRange range = requireNonNullElse(
                    ByteRange.parse(exchange.getRequestHeaders().getFirst("Range"), video.size()),
                    new ByteRange(0, video.size()));
            try (InputStream in = contents.open(video, range.start(), range.length())) {
                long last = range.start() + range.length() - 1;
                exchange.getResponseHeaders()
                        .set("Content-Range", "bytes " + range.start() + "-" + last + "/" + video.size());
                exchange.sendResponseHeaders(206, range.length());
                in.transferTo(exchange.getResponseBody());
            }
        }
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdown();
    }
}
