package dev.partwise.storage.s3;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.BlobWriter;
import dev.partwise.support.Bytes;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.util.unit.DataSize;

class PartSizeTest {
    private static final int MIB = 1 << 20;

    @ParameterizedTest
    @CsvSource({"1,8", "80000MB,8", "83886080001,9", "100GB,11", "5TB,525", "9223372036854775807,1024"})
    void tenThousandPartsHoldTheLargestFileWithinBounds(String largestFile, long mebibytes) {
        assertThat(S3BlobWriter.partSize(DataSize.parse(largestFile).toBytes())).isEqualTo(mebibytes * MIB);
    }

    @Test
    void allPartsButTheLastHaveExactlyOneSizeHoweverTheBytesArrive() throws IOException {
        try (MockS3 s3 = new MockS3()) {
            BlobStore store = s3.store("partwise.limits.file-size=85000MB");
            byte[] content = Bytes.fresh(18 * MIB + 5);
            try (BlobWriter out = store.create("k")) {
                out.write(content, 0, 7);
                out.write(content, 7, content.length - 7);
            }
            store.sync(List.of("k"));

            assertThat(s3.calls)
                    .filteredOn(call -> call.is("PUT", "partNumber"))
                    .map(call -> Integer.valueOf(call.header("Content-Length")))
                    .containsExactly(9 * MIB, 9 * MIB, 5);
            assertThat(s3.objects.get("blobs/k")).isEqualTo(content);
        }
    }
}
