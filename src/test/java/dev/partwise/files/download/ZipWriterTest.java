package dev.partwise.files.download;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.datafolder.SpillBuffer;
import dev.partwise.support.Commands;
import dev.partwise.support.TestServer;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.zip.ZipFile;
import java.util.zip.ZipInputStream;
import org.apache.commons.io.input.NullInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ZipWriterTest {
    private static ZipWriter writer(OutputStream out) {
        return new ZipWriter(out, new SpillBuffer(TestServer.shared().bean(DataFolder.class)));
    }

    @Test
    void theDirectoryListsMoreEntriesThanItsNarrowFieldsHold(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("many.zip");
        try (ZipWriter zip = writer(Files.newOutputStream(file))) {
            zip.addEmptyFolder("empty", Instant.now());
            for (int i = 0; i < 66_000; i++) {
                byte[] content = ("text " + i).getBytes(UTF_8);
                zip.addFile(
                        "é" + i, Instant.now(), content.length, i % 2 == 0, () -> new ByteArrayInputStream(content));
            }
            zip.finish();
        }
        try (ZipFile zip = new ZipFile(file.toFile())) {
            assertThat(zip.size()).isEqualTo(66_001);
            assertThat(zip.getEntry("empty/").isDirectory()).isTrue();
            assertThat(zip.getInputStream(zip.getEntry("é65999"))).hasContent("text 65999");
        }
        Commands.run(folder, Commands.require("unzip"), "-tq", "many.zip").ok();
    }

    @ParameterizedTest
    @ValueSource(longs = {4_300_000_000L, (1L << 32) - 1000})
    void aStreamingReaderGetsPastAHugeEntry(long size) throws Exception {
        Pipe pipe = Pipe.open();
        FutureTask<Boolean> writing = new FutureTask<>(() -> {
            try (OutputStream out = Channels.newOutputStream(pipe.sink());
                    ZipWriter zip = writer(out)) {
                for (long length : List.of(3L, size, 3L)) {
                    zip.addFile("a", Instant.now(), length, false, () -> new NullInputStream(length));
                }
                zip.finish();
            }
            return true;
        });
        new Thread(writing).start();

        List<Long> sizes = new ArrayList<>();
        try (ZipInputStream zip =
                new ZipInputStream(new BufferedInputStream(Channels.newInputStream(pipe.source()), 1 << 16))) {
            while (zip.getNextEntry() != null) {
                sizes.add(zip.transferTo(OutputStream.nullOutputStream()));
            }
            assertThat(writing.get()).isTrue();
        }
        assertThat(sizes).containsExactly(3L, size, 3L);
    }
}
