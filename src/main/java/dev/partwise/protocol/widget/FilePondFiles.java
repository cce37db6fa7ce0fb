package dev.partwise.protocol.widget;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.removal.Purger;
import dev.partwise.files.removal.Removal;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.Code;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.commit.Intake;
import dev.partwise.upload.commit.Staging;
import dev.partwise.upload.resumable.Appender;
import dev.partwise.upload.resumable.Committer;
import dev.partwise.upload.resumable.Description;
import dev.partwise.upload.resumable.Pieces;
import dev.partwise.upload.resumable.Resumable;
import dev.partwise.upload.resumable.ResumableRows;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.springframework.stereotype.Component;

/** FilePond's files. Each has a row, whole ones too, which says who may undo it. */
@Component
final class FilePondFiles {

    private final ResumableRows rows;
    private final Pieces pieces;
    private final Appender appender;
    private final Committer committer;
    private final Intake intake;
    private final Removal removal;
    private final Purger purger;

    FilePondFiles(
            ResumableRows rows,
            Pieces pieces,
            Appender appender,
            Committer committer,
            Intake intake,
            Removal removal,
            Purger purger) {
        this.purger = purger;
        this.rows = rows;
        this.pieces = pieces;
        this.appender = appender;
        this.committer = committer;
        this.intake = intake;
        this.removal = removal;
    }

    String storeWhole(Staging staging, Body body, String token) throws IOException {
        Resumable.Plan mark = new Resumable.Plan(
                Resumable.Kind.FILEPOND, new Description(null, "", Map.of(), List.of()).toJson(), token, true, 0L);
        return intake.store(
                        staging,
                        body,
                        Ids.clustered(),
                        upload -> rows.consume(
                                rows.insert(upload.id(), staging.caller().withoutAddress(), mark), upload.id()))
                .id();
    }

    /** It is held until a chunk has brought its name, even if it is empty. */
    String begin(Staging staging, Body body, long length, String token) {
        Caller caller = staging.caller();
        staging.rules().checkAnswers(body.fields());
        appender.checkRoom(caller, length);
        String description = Description.of(null, FilePaths.firstOf(), body).toJson();
        return rows.create(caller, new Resumable.Plan(Resumable.Kind.FILEPOND, description, token, true, length))
                .id();
    }

    Resumable get(Caller caller, String id) {
        return rows.get(caller, id, Resumable.Kind.FILEPOND);
    }

    /** The widget takes a full offset for success, so the commit comes first. */
    Resumable status(Caller caller, String id) throws IOException {
        return committer.commitIfDue(get(caller, id));
    }

    /** Chunks come in order. The widget resumes only where a chunk begins, so none is kept in part. */
    Resumable add(Staging staging, Resumable known, Pieces.Piece piece) throws IOException {
        String path = piece.bytes().path();
        if (piece.start() + piece.bytes().size() > requireNonNull(known.length())) {
            throw Code.INVALID_REQUEST.problem(
                    "The chunk goes past the upload's length of " + known.length() + " bytes.");
        }
        try {
            pieces.checkType(staging, piece, path);
        } catch (Problem refusal) {
            if (refusal.code() == Code.TYPE_NOT_ALLOWED) {
                rows.remove(known.id());
            }
            throw refusal;
        }
        return committer.commitIfDue(pieces.add(staging, piece, () -> {
            Resumable file = rows.current(known.id());
            if (file.uploadId() == null
                    && piece.start() != file.received()
                    && pieces.hashAt(file, piece.start()).isEmpty()) {
                throw Resumable.conflict("Upload-Offset is " + piece.start() + ", but " + file.received()
                        + " bytes have arrived. Go on from there.");
            }
            return rows.describe(file, file.description().at(path));
        }));
    }

    void revert(Caller caller, String id, Credential credential) {
        boolean owner = credential.scopes().contains("all");
        if (owner && rows.find(id).isEmpty()) {
            removal.deleteUpload(caller, id);
            return;
        }
        Resumable file = get(caller, id);
        if (!owner && !file.terms().equals(credential.token())) {
            throw Resumable.missing(id);
        }
        if (file.uploadId() != null) {
            if (!owner && !file.isCommittedWithin(Removal.UNDO_TIME)) {
                throw Code.FORBIDDEN.problem("An upload can be undone for " + Removal.UNDO_TIME.toMinutes()
                        + " minutes. Ask its owner to delete it.");
            }
            removal.undoUpload(caller, id, owner);
        }
        rows.remove(id);
        purger.purge();
    }
}
