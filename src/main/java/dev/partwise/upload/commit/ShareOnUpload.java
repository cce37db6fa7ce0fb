package dev.partwise.upload.commit;

import dev.partwise.files.catalog.Upload;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.text.Durations;
import dev.partwise.upload.body.Body;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes the share link that an account asks for along with its upload. */
public interface ShareOnUpload {
    /** Its value is how long the link works. */
    String OPTION = "_share";

    /** Names the link where a reply has no JSON. */
    String HEADER = "Partwise-Share";

    /** Within the upload's write. */
    void share(Upload upload, @Nullable Duration lifetime);

    /** The address of the link that was made with that upload. */
    Optional<String> url(Caller caller, String uploadId);

    /** The span that is asked for, or null. Refuses a wrong one, and a caller without the right. A link's holder is not heard. */
    static @Nullable String requestedDuration(Caller caller, List<Body.Option> options) {
        String duration = null;
        for (Body.Option option : options) {
            duration = caller.link() == null
                            && option.name().equals(OPTION)
                            && !option.value().isBlank()
                    ? option.value()
                    : duration;
        }
        if (duration != null) {
            if (!caller.mayShare()) {
                throw ErrorCode.FORBIDDEN.problem(
                        OPTION + " needs a token with the scope share or all. Nothing was stored.");
            }
            Durations.parse(OPTION, duration);
        }
        return duration;
    }
}
