package dev.partwise.storage.disk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.settings.Settings;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.BlobWriter;
import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;

/** The bulk of a large file is written past the page cache, in aligned blocks, where the file system allows it. */
class LargeBlobTest {
    private static final int MIB = 1 << 20;
    private static final byte[] CONTENT = Bytes.fresh(50 * MIB + 123);

    /** A ramfs reports no free space. */
    private static final Settings NO_RESERVE = new Binder(
                    new MapConfigurationPropertySource(Map.of("limits.min-free-disk", "-1GB")))
            .bindOrCreate("", Settings.class);

    private static void storesWhole(Path data) throws IOException {
        try (DataFolder folder = DataFolder.openLocked(data, NO_RESERVE);
                BlobStore blobs = new PackedBlobStore(folder)) {
            for (int size : new int[] {32 * MIB, 36 * MIB, CONTENT.length}) {
                String key = "whole" + size;
                write(blobs.create(key), 0, size);
                assertHolds(blobs, key, size);
            }
            write(blobs.create("resumed"), 0, 33 * MIB + 7);
            blobs.sync(List.of("resumed"));
            write(blobs.extend("resumed", 33L * MIB + 7).orElseThrow(), 33 * MIB + 7, CONTENT.length);
            assertHolds(blobs, "resumed", CONTENT.length);
        }
    }

    private static void write(BlobWriter out, int from, int to) throws IOException {
        for (int at = from; at < to; at += 24_001) {
            out.write(CONTENT, at, Math.min(24_001, to - at));
        }
        out.close();
    }

    private static void assertHolds(BlobStore blobs, String key, int size) throws IOException {
        blobs.sync(List.of(key));
        assertThat(blobs.size(key)).isEqualTo(size);
        try (InputStream in = blobs.open(key, 0, size)) {
            assertThat(Arrays.mismatch(in.readAllBytes(), 0, size, CONTENT, 0, size))
                    .isEqualTo(-1);
        }
        blobs.deleteAll(List.of(key));
    }

    @Test
    void aLargeBlobIsWholeWhereverItEndsOrIsResumed(@TempDir Path data) throws IOException {
        storesWhole(data);
    }

    @Test
    void soIsOneOnAFileSystemThatRefusesDirectWrites(@TempDir Path disk) throws IOException {
        Commands.require(
                Commands.run(disk, "sh", "-c", "mount -t ramfs ramfs \"$0\"", disk.toString())
                                .exit()
                        == 0,
                "a ramfs cannot be mounted");
        try {
            assertThat(Commands.run(disk, "dd", "if=/dev/zero", "of=probe", "bs=4096", "count=1", "oflag=direct")
                            .exit())
                    .isNotZero();
            storesWhole(disk);
        } finally {
            Commands.run(Path.of("."), "umount", "-l", disk.toString()).ok();
        }
    }
}
