package dev.partwise.protocol.api;

import dev.partwise.files.removal.FileRemover;
import dev.partwise.platform.http.Caller;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** Deletes over the API. */
@RestController
final class RemovalController {
    private final FileRemover fileRemover;

    RemovalController(FileRemover fileRemover) {
        this.fileRemover = fileRemover;
    }

    @DeleteMapping("/api/uploads/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void deleteUpload(Caller caller, @PathVariable String id) {
        fileRemover.deleteUpload(caller, id);
    }

    @DeleteMapping("/api/files/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void deleteFile(Caller caller, @PathVariable String id) {
        fileRemover.deleteFile(caller, id);
    }
}
