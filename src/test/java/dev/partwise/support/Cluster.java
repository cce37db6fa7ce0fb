package dev.partwise.support;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import dev.partwise.platform.db.Ids;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.springframework.boot.SpringApplication;
import org.springframework.jdbc.core.simple.JdbcClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * A new database and a new bucket, in a real PostgreSQL and an S3Proxy that all tests share. With TEST_S3_PORT set, the
 * store is the one on that port of loopback, which has to know the test key.
 */
public final class Cluster {
    public static final Map<String, String> AWS = Map.of(
            "aws.accessKeyId", "test-key", "aws.secretAccessKey", "test-secret", "aws.disableEc2Metadata", "true");

    private static EmbeddedPostgres postgres;
    private static S3Client s3;
    private static int s3Port;
    private static Path buckets;

    private final String name = "t" + Ids.random(10);
    private Relay toPostgres;
    private Relay toS3;

    private Cluster() {}

    public static synchronized Cluster create() {
        return assertDoesNotThrow(() -> {
            if (postgres == null) {
                startServers();
            }
            Cluster cluster = new Cluster();
            JdbcClient.create(postgres.getPostgresDatabase())
                    .sql("create database " + cluster.name + " template template0 encoding 'UTF8'")
                    .update();
            s3.createBucket(create -> create.bucket(cluster.name));
            cluster.toPostgres = new Relay(postgres.getPort());
            cluster.toS3 = new Relay(s3Port);
            return cluster;
        });
    }

    private static void startServers() throws IOException {
        AWS.forEach(System::setProperty);
        String running = System.getenv("TEST_S3_PORT");
        s3Port = running == null ? startS3Proxy() : Integer.parseInt(running);
        postgres = EmbeddedPostgres.builder()
                .setServerConfig("listen_addresses", "127.0.0.1")
                .setRegisterShutdownHook(false)
                .start();
        SpringApplication.getShutdownHandlers().add(() -> IOUtils.closeQuietly(postgres));
        s3 = S3Client.builder()
                .endpointOverride(URI.create("http://127.0.0.1:" + s3Port))
                .region(Region.US_EAST_1)
                .forcePathStyle(true)
                .build();
        await().atMost(Duration.ofSeconds(60)).ignoreExceptions().until(() -> s3.listBuckets() != null);
    }

    private static int startS3Proxy() throws IOException {
        Path folder = TestServer.newFolder();
        buckets = Files.createDirectory(folder.resolve("buckets"));
        int port = TestServer.freePort();
        Path settings = Files.writeString(folder.resolve("s3proxy.conf"), """
                s3proxy.endpoint=http://127.0.0.1:%d
                s3proxy.authorization=aws-v2-or-v4
                s3proxy.identity=test-key
                s3proxy.credential=test-secret
                jclouds.provider=filesystem
                jclouds.identity=unused
                jclouds.credential=unused
                jclouds.filesystem.basedir=%s
                """.formatted(port, buckets));
        Process proxy = new ProcessBuilder(
                        Commands.java(),
                        "-Xmx256m",
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-jar",
                        "target/dependency/s3proxy.jar",
                        "--properties",
                        settings.toString())
                .redirectErrorStream(true)
                .redirectOutput(Path.of("target/s3proxy.log").toFile())
                .start();
        SpringApplication.getShutdownHandlers().add(proxy::destroyForcibly);
        return port;
    }

    /** As name=value. */
    public List<String> settings() {
        return List.of(
                "spring.datasource.url=jdbc:postgresql://127.0.0.1:" + toPostgres.port() + "/" + name,
                "spring.datasource.username=postgres",
                "partwise.s3.bucket=" + name,
                "partwise.s3.endpoint=http://127.0.0.1:" + toS3.port(),
                "partwise.s3.region=us-east-1");
    }

    /** Points a run of the jar at this cluster. */
    public ProcessBuilder join(ProcessBuilder jar) {
        settings().forEach(setting -> jar.command().add("--" + setting));
        AWS.forEach((property, value) -> jar.command().add(1, "-D" + property + "=" + value));
        return jar;
    }

    /** Where S3Proxy keeps the objects. Null with another store. */
    public Path bucketFolder() {
        return buckets == null ? null : buckets.resolve(name);
    }

    public Relay postgres() {
        return toPostgres;
    }

    public Relay s3() {
        return toS3;
    }

    /** How many blobs there are in any state: as an object, a mark or an unfinished multipart upload. */
    public long storedCount() {
        return Stream.concat(
                        s3.listObjectsV2Paginator(list -> list.bucket(name)).contents().stream()
                                .map(object -> object.key()),
                        s3.listMultipartUploads(list -> list.bucket(name)).uploads().stream()
                                .map(upload -> upload.key()))
                .filter(key -> key.matches("(blobs|unsettled)/[\\w.-]+"))
                .map(key -> key.substring(key.indexOf('/')))
                .distinct()
                .count();
    }
}
