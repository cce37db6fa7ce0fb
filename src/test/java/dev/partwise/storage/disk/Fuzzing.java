package dev.partwise.storage.disk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.support.Fuzz;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.List;

/** Jazzer's target for packs: a table that is not called damaged has no two extents that overlap, and a label reads back. */
public final class Fuzzing {
    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        BlobLabel.parse(input)
                .ifPresent(label -> assertThat(BlobLabel.parse(label.toBytes())).contains(label));
        try (FileChannel file = FileChannel.open(Fuzz.file(input))) {
            PackTable table = PackTable.read(file);
            long end = table.end();
            if (end >= 0) {
                assertApart(
                        table.numbers(entry -> true)
                                .mapToObj(table::get)
                                .flatMap(entry -> entry.extents().stream())
                                .toList(),
                        end);
            }
        }
    }

    private static void assertApart(List<PackTable.Extent> extents, long end) {
        for (int i = 0; i < extents.size(); i++) {
            PackTable.Extent one = extents.get(i);
            assertThat((long) one.start()).isBetween((long) PackTable.SIZE, one.end());
            assertThat(one.end()).isLessThanOrEqualTo(end);
            assertThat(extents.subList(0, i))
                    .allMatch(other -> other.end() <= one.start() || one.end() <= other.start());
        }
    }
}
