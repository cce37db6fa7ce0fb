package dev.partwise.protocol.tus;

import static dev.partwise.support.Fuzz.storage;
import static dev.partwise.support.Fuzz.unlessRefused;

import dev.partwise.files.removal.Purger;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.http.Sender;
import dev.partwise.support.Fuzz;
import dev.partwise.upload.commit.ShareOnUpload;
import dev.partwise.upload.resumable.Appender;
import dev.partwise.upload.resumable.Concatenation;
import dev.partwise.upload.resumable.FileChecksums;
import dev.partwise.upload.resumable.Resumable;
import dev.partwise.upload.resumable.ResumableCommitter;
import dev.partwise.upload.resumable.ResumableRows;
import dev.partwise.upload.resumable.SegmentWriters;
import java.time.Clock;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;

/** Jazzer's target for the headers that create an upload, or add to one, in tus and in the IETF's draft: they are refused, or reach storage. */
public final class Fuzzing {
    private static final Caller CALLER = new Caller(
            Sender.direct("ann", "http://localhost"), Actor.account("ann", "ann", null), Role.MANAGER, null, false);
    private static final TusUploads BEGUN = new TusUploads(
            Fuzz.answering(ResumableRows.class, Fuzz.begun(CALLER, Resumable.Kind.TUS, "")),
            storage(SegmentWriters.class),
            storage(Appender.class),
            storage(ResumableCommitter.class),
            storage(Purger.class),
            storage(ShareOnUpload.class),
            storage(FileChecksums.class));
    private static final boolean PATCH = Fuzz.parser().equals("tus-patch");
    private static final TusUploads UPLOADS = PATCH ? BEGUN : storage(TusUploads.class);

    private static final DraftController DRAFT =
            new DraftController(UPLOADS, storage(Appender.class), Clock.systemUTC());
    private static final TusController TUS = new TusController(
            UPLOADS, storage(Appender.class), storage(Concatenation.class), storage(ResumableCommitter.class));

    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) {
        MockHttpServletRequest request = Fuzz.withHeaders(
                input,
                "Upload-Complete",
                "Upload-Length",
                "Upload-Metadata",
                "Content-Disposition",
                "Upload-Concat",
                "Repr-Digest",
                "Upload-Defer-Length",
                "Upload-Offset",
                "Content-Type",
                "Content-Encoding",
                "X-HTTP-Method-Override",
                "Upload-Checksum",
                "OC-Checksum");
        request.addHeader("Tus-Resumable", "1.0.0");
        request.addHeader(DraftController.VERSION, "6");
        request.setMethod(PATCH ? "PATCH" : "POST");
        boolean draft = request.getHeader("Upload-Complete") != null;
        MockHttpServletResponse response = new MockHttpServletResponse();
        unlessRefused(() -> {
            if (PATCH && draft) {
                DRAFT.handle(CALLER, "id", request, response);
            } else if (PATCH) {
                TUS.handle(CALLER, null, "id", request, response);
            } else if (draft) {
                DRAFT.create(CALLER, null, request, response);
            } else {
                TUS.create(CALLER, null, request, response);
            }
        });
    }
}
