package dev.partwise.upload.commit;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.text.Amount;
import dev.partwise.platform.text.Durations;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyFile;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Builds an Upload from a body, adding the ids, the creation time and the expiry. */
final class NewUpload {
    private NewUpload() {}

    /** @param sent the body's files before a request link moved them into its folder */
    static Upload of(String id, Staging staging, List<BodyFile> sent, Body body, Instant now) {
        Caller caller = staging.caller();
        if (body.files().isEmpty()) {
            throw ErrorCode.NO_FILES.problem(
                    "The request holds no file. Choose one in the form, or send one with curl -F file=@FILE"
                            + " (note the @), with curl -T FILE to /files/, or as base64_file in JSON.");
        }
        Duration lifetime = null;
        List<Body.Option> units = body.options("_expires" + Amount.UNIT_SUFFIX);
        for (Body.Option option : body.options("_expires")) {
            String duration = Amount.joined(
                    option.value(), units.isEmpty() ? "" : units.get(0).value());
            lifetime = duration.isBlank() ? lifetime : Durations.parse("_expires", duration);
        }

        // Only the owner decides how long an upload is kept, so a request link overrides _expires.
        lifetime = caller.link() == null ? lifetime : staging.rules().keepFor();
        List<StoredFile> files = new ArrayList<>();
        for (BodyFile file : body.files()) {
            String sentPath = sent.get(files.size()).path();
            files.add(new StoredFile(
                    Ids.clustered(),
                    id,
                    file.field() == null ? null : file.field().replace('\0', '\uFFFD'),
                    file.path(),
                    file.contentType(),
                    file.size(),
                    file.sha256(),
                    now,
                    caller.link(),
                    sentPath,
                    file.statedTime(),
                    file.pixels()));
        }
        return new Upload(
                id,
                caller.sender(),
                now,
                lifetime == null ? null : now.plus(lifetime),
                body.fields(),
                body.json(),
                files,
                staging.rules().dueAt());
    }
}
