package dev.partwise.storage.blob;

import java.time.Instant;
import java.util.Optional;

/** A blob that {@link BlobStore#walk} found. The size is -1 if only its label is left. */
public record FoundBlob(String key, long size, Status status, Instant writtenAt) {
    public enum Status {
        /** A whole file that was committed. */
        FILE,
        /** Part of a resumable upload. */
        PIECE,
        /** Committed, but either a file or a piece: storage format 1 wrote it, or its label is lost. */
        UNPROVEN,
        /** Being written, refused, or committed just before a crash. */
        UNSETTLED
    }

    /** Storage format 1 used this form of key for both files and pieces. */
    public static boolean isOfFormatOne(String key) {
        return key.length() == 32 && key.indexOf('-') < 0 && key.indexOf('_') < 0;
    }

    /** For a key that is not a {@link PackSlot}. Empty if it is not a valid key. */
    public static Optional<FoundBlob> ungrouped(String key, long size, boolean settled, Instant writtenAt) {
        if (!key.matches("[a-z2-7]{8}([a-z2-7]{2}|_[a-z2-7]|_0[a-z2-7]{8}[1a-z2-7])[a-z2-7]{22}")) {
            return Optional.empty();
        }
        Status status = !isOfFormatOne(key) ? Status.PIECE : settled ? Status.UNPROVEN : Status.UNSETTLED;
        return Optional.of(new FoundBlob(key, size, status, writtenAt));
    }
}
