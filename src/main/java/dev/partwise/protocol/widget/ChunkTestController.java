package dev.partwise.protocol.widget;

import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.text.Percent;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Set;
import org.springframework.http.CacheControl;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** Answers the test requests with which Resumable.js and Flow.js ask whether a chunk is already stored. */
@RestController
@RequestMapping({"/api/uploads", "/r/{token}"})
final class ChunkTestController {
    private final ChunkedFiles files;

    ChunkTestController(ChunkedFiles files) {
        this.files = files;
    }

    @GetMapping(params = {"flowIdentifier", "!resumableIdentifier"})
    ResponseEntity<Void> flow(Caller caller, HttpServletRequest request) {
        return test(caller, request);
    }

    @GetMapping(params = "resumableIdentifier")
    ResponseEntity<Void> test(Caller caller, HttpServletRequest request) {
        Chunk chunk = Chunk.of(Percent.decodeQuery(request.getQueryString()), null);
        // Recording a test can drop chunks, which a read-only token must not do.
        if (!Credential.of(request).scopes().equals(Set.of("read"))) {
            files.recordTest(caller, chunk);
        }
        boolean has = files.has(caller, chunk);
        return ResponseEntity.status(has ? HttpStatus.OK : HttpStatus.NO_CONTENT)
                .cacheControl(CacheControl.noStore())
                .build();
    }
}
