package dev.partwise.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.Partwise;
import dev.partwise.platform.db.Ids;
import dev.partwise.storage.cleanup.SweepEvent;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.util.FileSystemUtils;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

/** The real server on a free port, inside the test's own process. With -Dbackend=cluster it runs on PostgreSQL and S3. */
public final class TestServer implements AutoCloseable {
    private static final Map<Path, Cluster> CLUSTERS = new ConcurrentHashMap<>();
    private static TestServer shared;

    static {
        Awaitility.setDefaultPollDelay(Duration.ZERO);
        Awaitility.setDefaultPollInterval(Duration.ofMillis(40));
    }

    private final Cluster cluster;

    private final ConfigurableApplicationContext context;
    private final Path dataDir;
    private final TestClock clock = new TestClock();

    private TestServer(Path dataDir, List<?> beans, String... settings) {
        this(
                "cluster".equals(System.getProperty("backend"))
                        ? CLUSTERS.computeIfAbsent(dataDir, folder -> Cluster.create())
                        : null,
                dataDir,
                beans,
                settings);
    }

    private TestServer(Cluster cluster, Path dataDir, List<?> beans, String... settings) {
        this.dataDir = dataDir;
        this.cluster = cluster;
        this.context = new SpringApplicationBuilder(Partwise.class)
                .initializers(starting -> Stream.concat(beans.stream(), Stream.of(clock))
                        .forEach(bean -> starting.getBeanFactory().registerSingleton(Ids.next(), bean)))
                .properties(
                        "partwise.sweep-interval=500ms",
                        "partwise.limits.min-free-disk=1MB",
                        "partwise.pictures.vips=",
                        "partwise.pictures.ffmpeg=",
                        "partwise.pictures.ahead=false")
                .run(Stream.of(
                                List.of("server.port=0", "partwise.data-dir=" + dataDir),
                                cluster == null ? List.<String>of() : cluster.settings(),
                                List.of(settings))
                        .flatMap(List::stream)
                        .map(setting -> "--" + setting)
                        .toArray(String[]::new));
    }

    /** Settings are given as name=value. */
    public static TestServer start(String... settings) {
        return startIn(newFolder(), settings);
    }

    public static TestServer startIn(Path dataDir, String... settings) {
        return new TestServer(dataDir, List.of(), settings);
    }

    /** One of the cluster's nodes. */
    public static TestServer nodeOf(Cluster cluster, String... settings) {
        return new TestServer(cluster, newFolder(), List.of(), settings);
    }

    public static TestServer withBeans(List<?> beans, String... settings) {
        return new TestServer(newFolder(), beans, settings);
    }

    public static TestServer withYaml(String yaml, String... settings) throws IOException {
        Path file = Files.writeString(newFolder().resolve("settings.yml"), yaml);
        return start(Stream.concat(Stream.of("spring.config.additional-location=" + file), Stream.of(settings))
                .toArray(String[]::new));
    }

    public static int freePort() throws IOException {
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        }
    }

    /** A server with default settings, for tests that do not mind each other's uploads. */
    public static synchronized TestServer shared() {
        if (shared == null) {
            shared = start();
        }
        return shared;
    }

    /** A folder that is removed when the tests end. */
    public static Path newFolder() {
        try {
            Path folder = Files.createTempDirectory("partwise-test");
            SpringApplication.getShutdownHandlers().add(() -> FileSystemUtils.deleteRecursively(folder.toFile()));
            return folder;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Http http() {
        return new Http("http://localhost:" + context.getEnvironment().getProperty("local.server.port"));
    }

    public <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    /** Moves the server's clock forward. */
    public TestClock.Jump later(Duration time) {
        return clock.forward(time);
    }

    /** Returns once a sweep that began after this call has ended. */
    public void awaitSweep() {
        AtomicInteger ended = new AtomicInteger();
        ApplicationListener<PayloadApplicationEvent<Object>> counter = ApplicationListener.forPayload(event -> {
            if (event instanceof SweepEvent) {
                ended.incrementAndGet();
            }
        });
        context.addApplicationListener(counter);
        await().until(() -> ended.get() >= 2);
        context.removeApplicationListener(counter);
    }

    /** Every mapped route, as "GET /api/files/{id}". */
    public List<String> routes() {
        List<String> routes = new ArrayList<>();
        for (RequestMappingInfo mapping : context.getBean(
                        "requestMappingHandlerMapping", RequestMappingHandlerMapping.class)
                .getHandlerMethods()
                .keySet()) {
            assertThat(mapping.getMethodsCondition().getMethods())
                    .as(mapping.toString())
                    .isNotEmpty();
            mapping.getMethodsCondition()
                    .getMethods()
                    .forEach(method -> mapping.getPatternValues().forEach(path -> routes.add(method + " " + path)));
        }
        return routes.stream().distinct().toList();
    }

    public Path dataDir() {
        return dataDir;
    }

    /** How many blobs and temporary files there are, in any state. */
    public long storedCount() {
        return cluster == null ? countStored(dataDir) : cluster.storedCount();
    }

    public static long countStored(Path dataDir) {
        return PackedFiles.count(dataDir)
                + Stream.of("blobs", "incoming", "tmp")
                        .mapToLong(name -> count(dataDir.resolve(name).toFile()))
                        .sum();
    }

    private static long count(File entry) {
        File[] children = entry.listFiles((folder, name) -> !name.matches("packs|notes|.*\\.pack(\\.new)?"));
        return children == null
                ? (entry.isFile() ? 1 : 0)
                : Stream.of(children).mapToLong(TestServer::count).sum();
    }

    @Override
    public void close() {
        context.close();
    }

    /** Where the blobs are, in the data folder or as the bucket's files. */
    public Path storeFolder() {
        return cluster == null || cluster.bucketFolder() == null ? dataDir : cluster.bucketFolder();
    }
}
