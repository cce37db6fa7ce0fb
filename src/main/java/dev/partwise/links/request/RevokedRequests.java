package dev.partwise.links.request;

import dev.partwise.links.FileRequest;
import dev.partwise.upload.resumable.UnfinishedUploads;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Discards the unfinished uploads of a revoked link, which can never be finished. */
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
