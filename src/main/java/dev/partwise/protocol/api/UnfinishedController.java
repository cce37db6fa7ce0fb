package dev.partwise.protocol.api;

import dev.partwise.platform.http.Caller;
import dev.partwise.upload.resumable.UnfinishedUploads;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** The API routes for unfinished uploads. */
@RestController
final class UnfinishedController {
    private final UnfinishedUploads unfinished;

    UnfinishedController(UnfinishedUploads unfinished) {
        this.unfinished = unfinished;
    }

    @GetMapping("/api/unfinished")
    Map<String, @Nullable Object> list(
            Caller caller, @RequestParam @Nullable Integer limit, @RequestParam @Nullable String cursor) {
        return unfinished.list(caller.owner(), limit, cursor).named("uploads");
    }

    @DeleteMapping("/api/unfinished/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void discard(Caller caller, @PathVariable String id) {
        unfinished.discard(caller.owner(), id);
    }
}
