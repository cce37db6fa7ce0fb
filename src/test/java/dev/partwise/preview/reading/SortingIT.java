package dev.partwise.preview.reading;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Http;
import dev.partwise.support.JarServer;
import dev.partwise.support.Parallel;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SortingIT {
    @Test
    void fiftyCallersGetTheMiddleOfASortedFileInASmallHeap() throws IOException {
        List<String> lines = new ArrayList<>(IntStream.range(0, 100_000)
                .mapToObj(i -> "%06d %s".formatted(i, "é".repeat(50)))
                .toList());
        String middle = lines.get(50_000);
        Collections.shuffle(lines, new Random(1));
        try (JarServer server = JarServer.start(TestServer.newFolder())) {
            Http http = server.http();
            List<String> files = Stream.of("a", "b", "c")
                    .map(name -> http.store(name, String.join("\n", lines)))
                    .toList();

            Parallel.run(
                    50,
                    caller -> assertThat(http.get(files.get(caller % 3) + "/lines?sort=asc&offset=50000&limit=1")
                                    .expect(200)
                                    .at("/lines/0"))
                            .isEqualTo(middle));
        }
    }
}
