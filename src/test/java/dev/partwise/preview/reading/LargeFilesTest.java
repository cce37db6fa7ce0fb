package dev.partwise.preview.reading;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.db.Ids;
import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.Http;
import dev.partwise.support.Parallel;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import dev.partwise.support.Wire;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a reading costs is seen in the bytes that it goes through. */
class LargeFilesTest {
    private static final int MB = 1 << 20;
    private static TestServer server;
    private final Http http = server.http();

    @BeforeAll
    static void start() {
        server = TestServer.start("server.http2.enabled=true", "partwise.limits.unpacked-size=64GB");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static double scanned() {
        return server.bean(MeterRegistry.class)
                .get("partwise.readings.scanned")
                .functionCounter()
                .count();
    }

    /** Item n holds the number n. Line ends, wide characters and cells of several lines fall on every kind of boundary. */
    private static String items(String reading, int count, int padding) {
        Random random = new Random(count);
        boolean array = reading.equals("array");
        StringBuilder text = new StringBuilder(reading.equals("rows") ? "n,note\n" : array ? "[" : "");
        for (int n = 0; n < count; n++) {
            String note = "日本".repeat(random.nextInt(4)) + "x".repeat(1 + random.nextInt(padding));
            String end = List.of("\n", "\r\n", "\r").get(random.nextInt(3));
            text.append(
                    switch (reading) {
                        case "lines" -> n + end;
                        case "rows" -> n + ",\"" + note + end + note + "\"" + end + (n % 7 == 0 ? end : "");
                        case "records" -> "[" + n + ",\"" + note + "\"]" + end;
                        default -> (n == 0 ? "" : ", ") + (n % 2 == 0 ? n : "[" + n + ",\"" + note + "\"]");
                    });
        }
        return text.append(array ? "]" : "").toString();
    }

    private static List<Integer> numbers(Reply page, String reading) {
        return page.expect(200)
                .json()
                .get(reading)
                .valueStream()
                .map(item -> (item.isArray() ? item.get(0) : item).asInt())
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "lines, UTF-8, false",
        "lines, UTF-16LE, true",
        "rows, UTF-8, false",
        "rows, UTF-16BE, false",
        "rows, windows-31j, true",
        "rows, ISO-2022-JP, false",
        "records, UTF-8, false",
        "array, UTF-8, false",
        "array, GB18030, true"
    })
    void anyPageHoldsTheItemsOfItsOffset(String kind, String encoding, boolean packed) throws IOException {
        int count = 60_000;
        byte[] content = items(kind, count, 20).getBytes(Charset.forName(encoding));
        String reading = kind.equals("array") ? "records" : kind;
        String target = http.store("a", packed ? Bytes.gzip(content) : content) + "/" + reading + "?encoding="
                + encoding + "&limit=3&offset=";

        IntStream.concat(IntStream.of(0, count - 1, count, count + 9), new Random(1).ints(15, 0, count))
                .forEach(offset -> assertThat(numbers(http.get(target + offset), reading))
                        .isEqualTo(IntStream.range(offset, Math.min(count, offset + 3))
                                .boxed()
                                .toList()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"rows", "records"})
    void callersShareOnePassAndALaterPageNeedsNone(String reading) {
        byte[] content = items(reading, 100_000, 500).getBytes(UTF_8);
        String target = http.store("a", content) + "/" + reading + "?encoding=utf-8&limit=1&offset=";
        double before = scanned();

        Parallel.run(
                6,
                caller ->
                        assertThat(numbers(http.get(target + caller), reading)).containsExactly(caller));
        double afterFirst = scanned();

        assertThat(afterFirst - before).isBetween(1.0 * content.length, 1.2 * content.length);
        String twin = http.store("b", content) + "/" + reading + "?encoding=utf-8&limit=1&offset=99000";
        assertThat(numbers(http.get(twin), reading)).containsExactly(99_000);
        assertThat(scanned() - afterFirst).isLessThan(0.02 * content.length);
    }

    @Test
    void filesWithLongRowsWaitForMemoryAndAreNotRefused() {
        try (TestServer small = TestServer.start("partwise.limits.memory=150MB")) {
            Http client = small.http();
            Parallel.run(
                    24,
                    caller -> client.get(client.store("a.csv", (caller + "," + "x".repeat(900_000) + "\n").repeat(6))
                                    + "/rows?limit=1")
                            .expect(200));
        }
    }

    /** Gigabytes of lines in a few megabytes: no pass over it ends while a test runs. */
    private String endless() throws IOException {
        byte[] member = Bytes.gzip((Ids.next() + "\n").repeat(MB / 4).getBytes(UTF_8));
        return http.store("a.gz", Bytes.join(Collections.nCopies(1000, member).toArray())) + "/lines?encoding=utf-8";
    }

    private static void awaitScanning() {
        double before = scanned();
        await().until(() -> scanned() > before + 20 * MB);
    }

    private static void awaitIdle() {
        AtomicReference<Double> last = new AtomicReference<>(-1.0);
        await().pollInterval(Duration.ofMillis(500))
                .atMost(Duration.ofSeconds(5))
                .until(() -> last.getAndSet(scanned()) == scanned());
    }

    @Test
    void aSmallFileOvertakesLargeOnesWhichStopWhenTheirCallersHangUp() throws IOException {
        String large = endless();
        List<Wire> callers = new ArrayList<>();
        for (int i = 0; i < 8; i++) {
            callers.add(http.open("GET", large + "&contains=" + i));
        }
        awaitScanning();

        assertThat(http.get(http.store("small", "b\na\n") + "/lines?sort=asc").at("/lines/0"))
                .isEqualTo("a");

        awaitScanning();
        for (Wire caller : callers) {
            caller.close();
        }
        awaitIdle();
    }

    @Test
    void aCallerWhoJoinedAPassIsNotDroppedWithItsFirstCaller() throws IOException {
        String large = endless();
        Wire first = http.open("GET", large);
        awaitScanning();
        try (Wire second = http.open("GET", large)) {
            first.close();
            for (int i = 0; i < 5; i++) {
                awaitScanning();
            }
        }
        awaitIdle();
    }

    @Test
    void aCallerWhoLeavesOverHttp2StopsItsPassToo() throws IOException {
        Process curl = new ProcessBuilder(
                        Commands.require("curl"), "-s", "--http2-prior-knowledge", http.base() + endless())
                .start();
        try {
            awaitScanning();
        } finally {
            curl.destroyForcibly();
        }
        awaitIdle();
    }
}
