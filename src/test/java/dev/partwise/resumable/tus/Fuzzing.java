package dev.partwise.resumable.tus;

import static dev.partwise.support.Fuzz.unlessRefused;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.withSettings;

import dev.partwise.http.Caller;
import dev.partwise.resumable.Appender;
import dev.partwise.resumable.Committer;
import dev.partwise.resumable.Concatenation;
import dev.partwise.support.Fuzz;
import org.mockito.stubbing.Answer;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;

/** Jazzer's target for the headers that create an upload in tus and in the IETF's draft: they are refused, or reach storage. */
public final class Fuzzing {
    private static final Caller CALLER = new Caller("ann", "http://localhost", null);
    private static final Answer<Object> STORAGE = call -> {
        throw new Accepted();
    };
    private static final DraftController DRAFT =
            new DraftController(storage(TusUploads.class), storage(Appender.class));
    private static final TusController TUS = new TusController(
            storage(TusUploads.class), storage(Appender.class), storage(Concatenation.class), storage(Committer.class));

    private static final class Accepted extends RuntimeException {}

    private Fuzzing() {}

    private static <T> T storage(Class<T> type) {
        return mock(type, withSettings().stubOnly().defaultAnswer(STORAGE));
    }

    public static void fuzzerTestOneInput(byte[] input) {
        MockHttpServletRequest request = Fuzz.withHeaders(
                input,
                "Upload-Complete",
                "Upload-Length",
                "Upload-Metadata",
                "Content-Disposition",
                "Upload-Concat",
                "Upload-Checksum",
                "Upload-Defer-Length");
        request.addHeader("Tus-Resumable", "1.0.0");
        request.addHeader(DraftController.VERSION, "6");
        try {
            if (request.getHeader("Upload-Complete") != null) {
                unlessRefused(() -> DRAFT.create(CALLER, null, request, new MockHttpServletResponse()));
            } else {
                unlessRefused(() -> TUS.create(CALLER, null, request, new MockHttpServletResponse()));
            }
        } catch (Accepted expected) {
            // The headers have been read.
        }
    }
}
