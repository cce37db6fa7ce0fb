package dev.partwise.storage.blob;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.db.Ids;
import dev.partwise.support.Bytes;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("storage")
class BlobStoreTest {
    /** The keys name no run, so the server's sweeper leaves them alone. Its file limit makes parts of 8 MiB. */
    private static TestServer server;

    private static BlobStore blobs;

    @BeforeAll
    static void start() {
        server = TestServer.start("partwise.sweep-interval=1h", "partwise.limits.file-size=1GB");
        blobs = server.bean(BlobStore.class);
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static String write(byte[] content) throws IOException {
        String key = Ids.next();
        try (BlobWriter out = blobs.create(key)) {
            for (int at = 0; at < content.length; at += 1 << 16) {
                out.write(content, at, Math.min(1 << 16, content.length - at));
            }
        }
        return key;
    }

    private static byte[] read(String key, long offset, long length) throws IOException {
        try (InputStream in = blobs.open(key, offset, length)) {
            return in.readAllBytes();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 40_000, 8 << 20, 17 << 20})
    void aBlobReadsBackWholeAndInRanges(int size) throws IOException {
        byte[] content = Bytes.fresh(size);
        String key = write(content);
        blobs.sync(List.of(key));

        assertThat(blobs.size(key)).isEqualTo(size);
        assertThat(read(key, 0, size)).isEqualTo(content);
        assertThat(read(key, size / 2, size / 3)).isEqualTo(Arrays.copyOfRange(content, size / 2, size / 2 + size / 3));
        assertThatThrownBy(() -> read(key, 0, size + 1L)).hasMessageContaining("shorter");
        blobs.deleteAll(List.of(key));
        assertThat(blobs.size(key)).isEqualTo(-1);
        assertThatThrownBy(() -> read(key, 0, size)).isInstanceOf(NoSuchFileException.class);
    }

    @Test
    void aSettledBlobIsNeverTakenForALeftover() throws IOException {
        String key = write(new byte[5]);
        blobs.sync(List.of(key));
        assertThat(blobs.unsettled()).contains(key);

        blobs.settleSoon(List.of(key));
        await().until(() -> !blobs.unsettled().contains(key));
        blobs.deleteUnsettled(key);

        assertThat(blobs.size(key)).isEqualTo(5);
    }

    @Test
    void anAbandonedBlobLeavesNothingEvenAfterSomeParts() throws IOException {
        long before = server.storedCount();
        String key = Ids.next();
        BlobWriter out = blobs.create(key);
        out.write(new byte[9 << 20]);
        out.write(1);
        out.abandon();
        assertThat(blobs.unsettled()).contains(key);

        blobs.deleteUnsettled(key);

        assertThat(server.storedCount()).isEqualTo(before);
    }

    @Test
    void moreBlobsThanOneRequestHoldsAreAllFoundSettledAndDeleted() throws IOException {
        long before = server.storedCount();
        List<String> keys = new ArrayList<>();
        while (keys.size() < 1010) {
            keys.add(write(new byte[1]));
        }
        blobs.sync(keys);

        assertThat(blobs.unsettled()).containsAll(keys);

        blobs.settleAll(keys.subList(5, 1010));
        assertThat(blobs.unsettled()).filteredOn(keys::contains).hasSameElementsAs(keys.subList(0, 5));
        assertThat(server.storedCount()).isEqualTo(before + 1010);

        keys.add(Ids.next());
        assertThat(blobs.deleteAll(keys)).isEqualTo(keys);
        assertThat(server.storedCount()).isEqualTo(before);
    }
}
