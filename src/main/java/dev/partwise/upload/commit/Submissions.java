package dev.partwise.upload.commit;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.catalog.Upload;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.RateLimit;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.platform.text.Percent;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyRequest;
import dev.partwise.upload.body.Destination;
import dev.partwise.upload.body.HeaderValue;
import dev.partwise.upload.body.reader.BodyReader;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.springframework.stereotype.Component;

/** Takes what one HTTP request brings: a whole upload, a chunk of one, or the repeat of one by its Idempotency-Key. */
@Component
public final class Submissions {
    private final StagingArea stagingArea;
    private final Intake intake;
    private final Chunks chunks;
    private final Retries retries;
    private final Sharing sharing;
    private final Limits limits;

    Submissions(
            StagingArea stagingArea,
            Intake intake,
            Chunks chunks,
            Retries retries,
            Sharing sharing,
            Settings settings) {
        this.sharing = sharing;
        this.stagingArea = stagingArea;
        this.intake = intake;
        this.chunks = chunks;
        this.retries = retries;
        this.limits = settings.limits();
    }

    /** Reads a request's content, writing its files to the destination. */
    public interface Source {
        Body read(Destination destination) throws IOException;
    }

    /** Whatever the body's kind. */
    public Outcome take(Caller caller, HttpServletRequest request) throws IOException {
        BodyRequest body = BodyRequest.of(request);
        // A chunk that is the whole body is labelled with its file's type, or not at all.
        boolean bare = body.query() != null
                && !HeaderValue.parse(body.header("Content-Type")).isMultipart()
                && chunks.isChunk(Percent.decodeQuery(body.query()));
        return take(
                caller,
                request,
                destination -> bare
                        ? BodyReader.readFile(body, FilePaths.firstOf(), limits, destination)
                        : BodyReader.read(body, limits, destination),
                () -> {});
    }

    /** Whether the request may be one that has been let in before, which a spent link still answers. */
    public boolean mayRepeat(Caller caller, HttpServletRequest request) {
        return retries.isRepeat(caller, request)
                || (request.getMethod().equals("POST") && chunks.paidFor(caller).isPresent());
    }

    /** A repeat has met the condition already. */
    public Outcome take(Caller caller, HttpServletRequest request, Source source, Condition condition)
            throws IOException {
        Sharing.asked(
                caller,
                List.of(new Body.Option(
                        Sharing.OPTION, requireNonNullElse(request.getParameter(Sharing.OPTION), ""), 0)));
        AtomicBoolean shared = new AtomicBoolean();
        Outcome outcome = storeOnce(
                caller,
                request,
                destination -> {
                    Body body = source.read(destination);
                    shared.set(Sharing.asked(caller, body.options()) != null);
                    return body;
                },
                condition);
        Upload upload = outcome.upload();
        return upload == null || !shared.get()
                ? outcome
                : new Outcome(
                        upload,
                        outcome.received(),
                        outcome.size(),
                        sharing.url(caller, upload.id()).orElse(null));
    }

    private Outcome storeOnce(Caller caller, HttpServletRequest request, Source source, Condition condition)
            throws IOException {
        String key = Retries.key(caller, request);
        Optional<Retries.First> first = key == null ? Optional.empty() : retries.find(key);
        if (first.isPresent()) {
            return Outcome.of(first.get()
                    .repeatedBy(source.read(OutputStream::nullOutputStream).fingerprint()));
        }
        String fingerprint = null;
        try (Staging staging = stagingArea.open(caller, condition.frees())) {
            condition.check();
            Body body = source.read(staging);
            if (chunks.isChunk(body.fields())) {
                Outcome outcome = chunks.take(staging, body);
                if (outcome.received() > body.files().get(0).size()) {
                    RateLimit.appended(request);
                }
                return outcome;
            }
            String brought = key == null ? "" : body.fingerprint();
            fingerprint = brought;
            return Outcome.of(intake.store(staging, body, Ids.clustered(), upload -> {
                if (key != null) {
                    retries.record(key, brought, upload);
                }
                condition.check();
                condition.makeRoom();
            }));
        } catch (Problem refusal) {
            // The first may have been committed meanwhile, and taken the room or the held files that this one missed.
            Retries.First winner =
                    Optional.ofNullable(key).flatMap(retries::find).orElseThrow(() -> refusal);
            if (fingerprint == null) {
                throw Retries.overtaken();
            }
            return Outcome.of(winner.repeatedBy(fingerprint));
        }
    }
}
