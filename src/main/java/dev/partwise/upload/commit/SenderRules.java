package dev.partwise.upload.commit;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.settings.Sizes;
import dev.partwise.upload.body.Body;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The rules of a request link for the uploads that it receives. Each check rejects by throwing a Problem. */
public interface SenderRules {
    /** No rules, for an account's own uploads. */
    SenderRules NONE = new SenderRules() {};

    /** Looks up the current rules for a caller. */
    interface Source {
        SenderRules of(Caller caller);

        /** Undoes {@link SenderRules#count} for an upload that was never finished. Runs in a transaction. */
        void uncount(String id);
    }

    default long largestFile() {
        return Long.MAX_VALUE;
    }

    default void checkSize(long size) {
        if (size > largestFile()) {
            throw ErrorCode.TOO_LARGE.problem("A file is larger than the " + Sizes.format(largestFile())
                    + " that this link accepts (max_file_size).");
        }
    }

    /** Checks a file whose field is not known yet. */
    default void checkType(String path, String contentType) {}

    /** Checks a file against the document that its field names, if any. */
    default void checkType(@Nullable String field, String path, String contentType) {}

    /** Whether the files in this field are a document that the sender is asked for. */
    default boolean isDocument(String field) {
        return false;
    }

    /** Checks that an upload with files in these fields lacks no document that must come with them. */
    default void checkDocuments(Set<@Nullable String> fields) {}

    /** Checks one field as it arrives. Its charset may still be unknown. */
    default void checkField(String name, Supplier<String> value) {}

    /** Checks the complete fields of an upload. */
    default void checkAnswers(Map<String, List<String>> fields) {}

    /** Rejects a sender who has reached the hourly limit of uploads. */
    default void checkRate() {}

    /**
     * Checks the rate and counts an upload, in a transaction. A caller without an IP address is skipped, since its
     * upload was counted when it began.
     */
    default void count(String id) {}

    /** Runs the final checks on the whole body, and returns the body to store. */
    default Body apply(Body body, String uploadId, Instant now) {
        return body;
    }

    /** The time after which an upload is late. */
    default @Nullable Instant dueAt() {
        return null;
    }

    /** How long an upload is kept unless it is confirmed. */
    default @Nullable Duration keepFor() {
        return null;
    }
}
