package dev.partwise.upload.commit;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.settings.Sizes;
import dev.partwise.upload.body.Body;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a request link asks of the uploads that come through it. Each check refuses by throwing a problem. */
public interface SenderRules {
    /** Those of an account's own uploads. */
    SenderRules NONE = new SenderRules() {};

    /** Finds the rules that hold for a caller now. */
    interface Source {
        SenderRules of(Caller caller);

        /** Within a write: what was counted under this id has come to nothing. */
        void uncount(String id);
    }

    default long largestFile() {
        return Long.MAX_VALUE;
    }

    default void checkSize(long size) {
        if (size > largestFile()) {
            throw ErrorCode.TOO_LARGE.problem("A file is larger than the " + Sizes.format(largestFile())
                    + " that this link takes (max_file_size).");
        }
    }

    default void checkType(String path, String contentType) {}

    /** One field, while more may follow. Its charset may still be unknown. */
    default void checkField(String name, Supplier<String> value) {}

    /** All the fields that an upload is going to have. */
    default void checkAnswers(Map<String, List<String>> fields) {}

    /** Refuses a sender who has had their uploads for this hour. */
    default void checkRate() {}

    /** Within a write: checks the rate and counts an upload, unless the caller has no address, and so was counted when it began. */
    default void count(String id) {}

    /** The last check of all that a request has brought. Returns it as it is to be stored. */
    default Body apply(Body body, String uploadId, Instant now) {
        return body;
    }

    /** How long an upload stays unless it is confirmed. */
    default @Nullable Duration keepFor() {
        return null;
    }
}
