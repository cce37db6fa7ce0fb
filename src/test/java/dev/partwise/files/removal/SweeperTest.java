package dev.partwise.files.removal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.BlobWriter;
import dev.partwise.storage.cleanup.BlobKeys;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class SweeperTest {
    @Test
    void aChunkThatNeverReachedTheCatalogGoesWithItsMark() throws IOException {
        try (TestServer server = TestServer.start("partwise.sweep-interval=100ms")) {
            BlobStore blobs = server.bean(BlobStore.class);
            BlobKeys keys = server.bean(BlobKeys.class);
            String key = keys.newKey();
            BlobWriter chunk = blobs.create(key);
            chunk.write(new byte[10], 0, 10);
            chunk.close();
            blobs.markPiece(key);
            blobs.sync(List.of(key));
            assertThat(server.storedCount()).isPositive();

            keys.release(key);

            await().until(() -> server.storedCount() == 0);
        }
    }
}
