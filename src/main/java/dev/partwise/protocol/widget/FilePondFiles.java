package dev.partwise.protocol.widget;

import static java.util.Objects.requireNonNull;

import dev.partwise.accounts.member.Memberships;
import dev.partwise.files.folder.Deletions;
import dev.partwise.files.removal.Disposal;
import dev.partwise.files.removal.Purger;
import dev.partwise.files.removal.UploadRemover;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.commit.Staging;
import dev.partwise.upload.commit.UploadCommitter;
import dev.partwise.upload.resumable.Appender;
import dev.partwise.upload.resumable.ChunkStore;
import dev.partwise.upload.resumable.FileDescription;
import dev.partwise.upload.resumable.Resumable;
import dev.partwise.upload.resumable.ResumableCommitter;
import dev.partwise.upload.resumable.ResumableRows;
import java.io.IOException;
import java.time.Clock;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.springframework.stereotype.Component;

/** Stores FilePond's files. Each has a resumable row, even if it came whole, which records who may undo it. */
@Component
final class FilePondFiles {

    private final ResumableRows rows;
    private final ChunkStore chunkStore;
    private final Appender appender;
    private final ResumableCommitter committer;
    private final UploadCommitter uploadCommitter;
    private final UploadRemover uploadRemover;
    private final Purger purger;
    private final Clock clock;
    private final Deletions deletions;
    private final Memberships memberships;

    FilePondFiles(
            ResumableRows rows,
            ChunkStore chunkStore,
            Appender appender,
            ResumableCommitter committer,
            UploadCommitter uploadCommitter,
            UploadRemover uploadRemover,
            Purger purger,
            Clock clock,
            Deletions deletions,
            Memberships memberships) {
        this.memberships = memberships;
        this.deletions = deletions;
        this.clock = clock;
        this.purger = purger;
        this.rows = rows;
        this.chunkStore = chunkStore;
        this.appender = appender;
        this.committer = committer;
        this.uploadCommitter = uploadCommitter;
        this.uploadRemover = uploadRemover;
    }

    String storeWhole(Staging staging, Body body, String token) throws IOException {
        Resumable.Plan undoRecord = new Resumable.Plan(
                Resumable.Kind.FILEPOND, new FileDescription(null, "", Map.of(), List.of()).toJson(), token, true, 0L);
        String id = Ids.clustered();
        uploadCommitter.store(
                staging,
                body,
                id,
                () -> rows.consume(rows.insert(id, staging.caller().withoutAddress(), undoRecord), id));
        return id;
    }

    /**
     * Starts a chunked upload. Even an empty file is held until a chunk request supplies its name.
     *
     * @param sentFields the widget sends the file's metadata under its own name, which may be that of a document
     */
    String begin(Staging staging, Body body, Set<String> sentFields, long length, String token) {
        Caller caller = staging.caller();
        staging.rules().checkAnswers(body.fields());
        String document = sentFields.stream()
                .filter(staging.rules()::isDocument)
                .findFirst()
                .orElse(null);
        staging.rules().checkDocuments(Collections.singleton(document));
        appender.checkRoom(caller, length);
        String description =
                FileDescription.of(document, FilePaths.firstOf(), body).toJson();
        return rows.create(caller, new Resumable.Plan(Resumable.Kind.FILEPOND, description, token, true, length))
                .id();
    }

    Resumable get(Caller caller, String id) {
        return rows.get(caller, id, Resumable.Kind.FILEPOND);
    }

    /** The widget treats a full offset as success, so the commit comes first. */
    Resumable status(Caller caller, String id) throws IOException {
        return committer.commitIfDue(get(caller, id));
    }

    /** Chunks arrive in order. The widget resumes only at the start of a chunk, so a partial chunk is not kept. */
    Resumable add(Staging staging, Resumable known, ChunkStore.StagedChunk staged) throws IOException {
        String path = staged.bytes().path();
        if (staged.start() + staged.bytes().size() > requireNonNull(known.length())) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "The chunk goes past the upload's length of " + known.length() + " bytes.");
        }
        try {
            chunkStore.checkType(staging, staged, path);
        } catch (Problem problem) {
            if (problem.code() == ErrorCode.TYPE_NOT_ALLOWED) {
                rows.remove(known.id());
            }
            throw problem;
        }
        return committer.commitIfDue(chunkStore.add(staging, staged, () -> {
            Resumable file = rows.current(known.id());
            if (file.uploadId() == null
                    && staged.start() != file.received()
                    && chunkStore.hashAt(file, staged.start()).isEmpty()) {
                throw Resumable.conflict("Upload-Offset is " + staged.start() + ", but " + file.received()
                        + " bytes have arrived. Continue from that offset.");
            }
            return rows.describe(file, file.description().at(path));
        }));
    }

    void revert(Caller caller, String id, Credential credential, Disposal disposal) {
        boolean owner = credential.scopes().contains("all");
        if (owner
                && rows.find(id)
                        .filter(row -> !caller.isInSharedSpace() || row.uploadId() == null)
                        .isEmpty()) {
            deletions.deleteUpload(caller, id, disposal);
            return;
        }
        Resumable file = get(caller, id);
        if (!owner && !file.protocolState().equals(credential.token())) {
            throw Resumable.missing(id);
        }
        if (file.uploadId() != null) {
            if (!owner && !file.isCommittedAfter(clock.instant().minus(UploadRemover.UNDO_TIME))) {
                throw ErrorCode.FORBIDDEN.problem("An upload can be undone for " + UploadRemover.UNDO_TIME.toMinutes()
                        + " minutes. Ask its owner to delete it.");
            }
            if (caller.link() == null ? caller.role() == Role.MANAGER : !memberships.isShared(caller.owner())) {
                uploadRemover.undo(caller, id, owner);
            } else {
                // An editor must not erase for good, and knows the ids and the links of the space.
                deletions.undoIntoTrash(caller, id, owner, disposal);
            }
        }
        rows.remove(id);
        purger.purge();
    }
}
