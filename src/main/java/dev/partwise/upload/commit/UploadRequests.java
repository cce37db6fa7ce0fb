package dev.partwise.upload.commit;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.catalog.Upload;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.RateLimitFilter;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.platform.text.Percent;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyRequest;
import dev.partwise.upload.body.FileSink;
import dev.partwise.upload.body.HeaderValue;
import dev.partwise.upload.body.reader.BodyReader;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.springframework.stereotype.Component;

/** Handles one upload request: a whole upload, a chunk, or a retry with the same Idempotency-Key. */
@Component
public final class UploadRequests {
    /** The request attribute that holds its {@link Fields}. */
    public static final String FIELDS = "partwise.fields";

    private final StagingArea stagingArea;
    private final UploadCommitter uploadCommitter;
    private final ChunkReceiver chunks;
    private final IdempotencyKeys idempotencyKeys;
    private final ShareOnUpload sharing;
    private final Limits limits;

    UploadRequests(
            StagingArea stagingArea,
            UploadCommitter uploadCommitter,
            ChunkReceiver chunks,
            IdempotencyKeys idempotencyKeys,
            ShareOnUpload sharing,
            Settings settings) {
        this.sharing = sharing;
        this.stagingArea = stagingArea;
        this.uploadCommitter = uploadCommitter;
        this.chunks = chunks;
        this.idempotencyKeys = idempotencyKeys;
        this.limits = settings.limits();
    }

    /** The first fields of a page's plain form, which it shows again if the upload is refused. */
    public record Fields(Map<String, String> values) {
        private static final int MAX_COUNT = 60;
        private static final int MAX_LENGTH = 20_000;

        private void add(String name, Supplier<String> value) {
            if (values.size() < MAX_COUNT && name.length() + value.get().length() <= MAX_LENGTH) {
                values.putIfAbsent(name, value.get());
            }
        }
    }

    /** Reads a request's body, writing its files to the sink. */
    public interface Source {
        Body read(FileSink sink) throws IOException;
    }

    /** Accepts a body in any format. */
    public UploadResult take(Caller caller, HttpServletRequest request) throws IOException {
        BodyRequest body = BodyRequest.of(request);
        // A chunk that is the whole body has its file's Content-Type or none, so it must not be decoded.
        boolean rawChunk = body.query() != null
                && !HeaderValue.parse(body.header("Content-Type")).isMultipart()
                && chunks.isChunk(Percent.decodeQuery(body.query()));
        return take(
                caller,
                request,
                sink -> rawChunk
                        ? BodyReader.readFile(body, FilePaths.firstOf(), limits, sink)
                        : BodyReader.read(body, limits, sink),
                () -> {});
    }

    /** Whether the request may be a retry or a further chunk, which a used-up link still accepts. */
    public boolean mayRepeat(Caller caller, HttpServletRequest request) {
        return idempotencyKeys.isRepeat(caller, request)
                || (request.getMethod().equals("POST")
                        && chunks.chargedBytes(caller).isPresent());
    }

    /** The condition is not checked for a retry, since the original request met it. */
    public UploadResult take(Caller caller, HttpServletRequest request, Source source, WriteCondition condition)
            throws IOException {
        ShareOnUpload.requestedDuration(
                caller,
                List.of(new Body.Option(
                        ShareOnUpload.OPTION, requireNonNullElse(request.getParameter(ShareOnUpload.OPTION), ""), 0)));
        AtomicBoolean shared = new AtomicBoolean();
        UploadResult result = storeOnce(
                caller,
                request,
                sink -> {
                    Body body = source.read(sink);
                    shared.set(ShareOnUpload.requestedDuration(caller, body.options()) != null);
                    return body;
                },
                condition);
        Upload upload = result.upload();
        return upload == null || !shared.get()
                ? result
                : new UploadResult(
                        upload,
                        result.received(),
                        result.size(),
                        sharing.url(caller, upload.id()).orElse(null));
    }

    private UploadResult storeOnce(Caller caller, HttpServletRequest request, Source source, WriteCondition condition)
            throws IOException {
        String key = IdempotencyKeys.key(caller, request);
        Optional<IdempotencyKeys.Original> original = key == null ? Optional.empty() : idempotencyKeys.find(key);
        if (original.isPresent()) {
            return UploadResult.of(original.get()
                    .replayFor(source.read(OutputStream::nullOutputStream).fingerprint()));
        }
        String fingerprint = null;
        try (Staging staging = stagingArea.open(caller, condition.bytesFreed())) {
            condition.check();
            if (request.getParameter(IdempotencyKeys.FORM_KEY) != null) {
                Fields fields = new Fields(new HashMap<>());
                request.setAttribute(FIELDS, fields);
                staging.onField(fields::add);
            }
            Body body = source.read(staging);
            if (chunks.isChunk(body.fields())) {
                UploadResult result = chunks.take(staging, body);
                if (result.received() > body.files().get(0).size()) {
                    RateLimitFilter.appended(request);
                }
                return result;
            }
            String bodyFingerprint = key == null ? "" : body.fingerprint();
            fingerprint = bodyFingerprint;
            return UploadResult.of(uploadCommitter.store(staging, body, Ids.clustered(), new WriteCondition() {
                @Override
                public void check() {
                    condition.check();
                }

                @Override
                public void makeRoom() {
                    condition.makeRoom();
                }

                @Override
                public void placed(Upload upload) {
                    if (key != null) {
                        idempotencyKeys.record(key, bodyFingerprint, upload);
                    }
                    condition.placed(upload);
                }
            }));
        } catch (Problem problem) {
            // A request with the same key may have been committed meanwhile, and used up the quota or the held files.
            IdempotencyKeys.Original winner =
                    Optional.ofNullable(key).flatMap(idempotencyKeys::find).orElseThrow(() -> problem);
            if (fingerprint == null) {
                throw IdempotencyKeys.concurrentRequest();
            }
            return UploadResult.of(winner.replayFor(fingerprint));
        }
    }
}
