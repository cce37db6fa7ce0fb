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

/** Creates the share link that an account requests together with an upload. */
public interface ShareOnUpload {
    /** The option whose value is the link's lifetime. */
    String OPTION = "_share";

    /** Carries the link's URL in responses that have no JSON. */
    String HEADER = "Partwise-Share";

    /** Runs in the upload's transaction. */
    void share(Caller caller, Upload upload, @Nullable Duration lifetime);

    /** Returns the URL of the share link that was created with that upload. */
    Optional<String> url(Caller caller, String uploadId);

    /**
     * Returns the requested lifetime, or null. Throws if it is invalid or the caller may not share. The option is
     * ignored in uploads through a request link.
     */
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
