package dev.partwise.accounts.recovery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.RETURNS_DEEP_STUBS;
import static org.mockito.Mockito.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;
import static org.mockito.Mockito.withSettings;

import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.blob.FoundBlob;
import dev.partwise.support.Bytes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Jazzer's target for the notes of format 1: a damaged line is left out, and costs no other. */
public final class Fuzzing {
    private static final String KEY = "a".repeat(32);
    private static final BlobStore BLOBS =
            mock(BlobStore.class, withSettings().stubOnly().defaultAnswer(RETURNS_DEEP_STUBS));
    private static final FormatOneNotes NOTES = new FormatOneNotes(null, BLOBS, null);
    private static byte[] note;

    static {
        try {
            when(BLOBS.notes().names(any())).thenReturn(List.of("note"));
            when(BLOBS.notes().open(any())).then(call -> new ByteArrayInputStream(note));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        note = Bytes.join(input, "\n" + KEY + "\n");
        List<String> keys = new ArrayList<>();
        NOTES.read((key, label) -> {
            keys.add(key);
            assertThat(label == null || BlobLabel.parse(label.toBytes()).equals(Optional.of(label)))
                    .isTrue();
        });
        assertThat(keys).allMatch(FoundBlob::isOfFormatOne).endsWith(KEY);
    }
}
