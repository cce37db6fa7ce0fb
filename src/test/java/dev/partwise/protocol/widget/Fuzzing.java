package dev.partwise.protocol.widget;

import static dev.partwise.support.Fuzz.unlessRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.http.Sender;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.platform.text.Percent;
import dev.partwise.support.Fuzz;
import dev.partwise.upload.commit.ShareOnUpload;
import dev.partwise.upload.commit.StagingArea;
import dev.partwise.upload.resumable.FileDescription;
import dev.partwise.upload.resumable.Resumable;
import java.util.List;
import java.util.Map;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;

/**
 * Jazzer's targets. A chunk's fields, as a query, are refused or name bytes within a file at a clean path. FilePond's
 * headers are refused or reach storage.
 */
public final class Fuzzing {
    private static final Caller CALLER = new Caller(
            Sender.direct("ann", "http://localhost"), Actor.account("ann", "ann", null), Role.MANAGER, null, false);
    private static final FilePondController FILEPOND = new FilePondController(
            Fuzz.answering(
                    FilePondFiles.class,
                    Fuzz.begun(
                            CALLER,
                            Resumable.Kind.FILEPOND,
                            new FileDescription(null, "a", Map.of(), List.of()).toJson())),
            Fuzz.storage(StagingArea.class),
            Fuzz.storage(ShareOnUpload.class),
            new Binder().bindOrCreate("partwise", Settings.class));

    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) {
        if (Fuzz.parser().equals("filepond")) {
            MockHttpServletRequest request = Fuzz.withHeaders(input, "Upload-Offset", "Upload-Length", "Upload-Name");
            unlessRefused(() -> FILEPOND.patch(CALLER, "id", request, new MockHttpServletResponse()));
            return;
        }
        unlessRefused(() -> {
            Chunk chunk = Chunk.of(Percent.decodeQuery(Fuzz.lines(input, 1)[0]), null);
            assertThat(chunk.start()).isBetween(0L, chunk.size());
            assertThat(chunk.length()).isBetween(Math.min(1, chunk.size()), chunk.size() - chunk.start());
            assertThat(FilePaths.clean(chunk.path())).isEqualTo(chunk.path());
        });
    }
}
