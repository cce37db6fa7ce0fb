package dev.partwise.upload;

import dev.partwise.blob.BlobStore;
import dev.partwise.body.Body;
import dev.partwise.body.BodyReader;
import dev.partwise.body.BodyRequest;
import dev.partwise.db.CommitInDoubt;
import dev.partwise.db.Database;
import dev.partwise.db.Ids;
import dev.partwise.db.Rows;
import dev.partwise.problem.Code;
import dev.partwise.problem.Problem;
import dev.partwise.settings.Limits;
import dev.partwise.settings.Settings;
import dev.partwise.web.Caller;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.stereotype.Component;

/** The one way in. Every kind of upload ends in {@link #store}. */
@Component
public final class Intake {
    private final BlobStore blobs;
    private final Runs runs;
    private final Database db;
    private final UploadCatalog uploads;
    private final Contents contents;
    private final Gate gate;
    private final ApplicationEventPublisher events;
    private final Limits limits;

    Intake(
            BlobStore blobs,
            Runs runs,
            Database db,
            UploadCatalog uploads,
            Contents contents,
            Gate gate,
            ApplicationEventPublisher events,
            Settings settings) {
        this.gate = gate;
        this.events = events;
        this.blobs = blobs;
        this.runs = runs;
        this.db = db;
        this.uploads = uploads;
        this.contents = contents;
        this.limits = settings.limits();
    }

    /** Brings an upload's content, writing its files to the staging area. */
    public interface Source {
        Body read(Staging staging) throws IOException;
    }

    /** Stores a request's body, whatever its kind. */
    public Upload store(Caller caller, HttpServletRequest request) throws IOException {
        return store(caller, staging -> BodyReader.read(BodyRequest.of(request), limits, staging));
    }

    /** Returns once bytes, directory and catalog are synced, in that order. If it throws, nothing is listed. */
    public Upload store(Caller caller, Source source) throws IOException {
        try (Staging staging = new Staging(blobs, runs, gate)) {
            Upload upload = describe(caller, source.read(staging));
            gate.check(new Gate.Pending(upload, blobs, staging.keys()));
            blobs.sync(staging.keys());
            List<String> holders;
            try {
                holders = db.write(() -> record(upload, staging.keys()));
            } catch (CommitInDoubt e) {
                staging.keepAll();
                throw e;
            }
            staging.keepAll();
            keepNewContent(upload, staging, holders);
            return upload;
        }
    }

    private static Upload describe(Caller caller, Body body) {
        if (body.files().isEmpty()) {
            throw Code.NO_FILES.problem(
                    "The request holds no file. Choose one in the form, or send one with curl -F file=@FILE"
                            + " (note the @), with curl -T FILE to /files/, or as base64_file in JSON.");
        }
        Duration lifetime = null;
        for (Body.Option option : body.options("_expires")) {
            lifetime = option.value().isBlank() ? lifetime : Lifetimes.parse("_expires", option.value());
        }
        String id = Ids.next();
        Instant now = Rows.now();
        List<StoredFile> files = body.files().stream()
                .map(file -> new StoredFile(
                        Ids.next(),
                        id,
                        file.field() == null ? null : file.field().replace('\0', '\uFFFD'),
                        file.path(),
                        file.contentType(),
                        file.size(),
                        file.sha256(),
                        now))
                .toList();
        return new Upload(
                id,
                caller.owner(),
                caller.baseUrl(),
                now,
                lifetime == null ? null : now.plus(lifetime),
                body.fields(),
                body.json(),
                files);
    }

    /** Returns for each file the key of the blob that holds its content. */
    private List<String> record(Upload upload, List<String> keys) {
        uploads.insert(upload);
        events.publishEvent(new Event(Event.COMPLETED, upload.createdAt(), upload.view(upload.baseUrl())));
        return IntStream.range(0, keys.size())
                .mapToObj(i -> contents.retain(upload.files().get(i), keys.get(i)))
                .toList();
    }

    /** A twin's copy is dropped only if the first is really there: a restored catalog may list bytes that are gone. */
    private void keepNewContent(Upload upload, Staging staging, List<String> holders) {
        for (int i = 0; i < holders.size(); i++) {
            StoredFile file = upload.files().get(i);
            String key = staging.keys().get(i);
            String holder = holders.get(i);
            if (holder.equals(key) || (isLost(holder, file) && contents.replace(file.sha256(), holder, key))) {
                staging.settle(key);
            } else {
                staging.drop(key);
            }
        }
    }

    private boolean isLost(String key, StoredFile file) {
        try {
            return blobs.size(key) != file.size();
        } catch (IOException | Problem unknown) {
            return true;
        }
    }
}
