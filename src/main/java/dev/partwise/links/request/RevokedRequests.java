package dev.partwise.links.request;

import dev.partwise.links.FileRequest;
import dev.partwise.upload.resumable.UnfinishedUploads;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Frees what the senders of a revoked link had begun, since they can never finish it. */
@Component
final class RevokedRequests {
    private final UnfinishedUploads unfinished;

    RevokedRequests(UnfinishedUploads unfinished) {
        this.unfinished = unfinished;
    }

    @EventListener
    public void discardUnfinished(FileRequest.Revoked link) {
        unfinished.discardAllOfLink(link.owner(), link.id());
    }
}
