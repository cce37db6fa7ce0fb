package dev.partwise.link.share;

import dev.partwise.catalog.Upload;
import dev.partwise.http.Caller;
import dev.partwise.intake.Sharing;
import dev.partwise.link.Link;
import dev.partwise.link.Links;
import dev.partwise.link.ShareLinks;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** A share link that is made with its upload has the upload's id, by which a repeated request finds it again. */
@Component
final class UploadShares implements Sharing {
    private final Links links;
    private final ShareLinks shares;

    UploadShares(Links links, ShareLinks shares) {
        this.shares = shares;
        this.links = links;
    }

    @Override
    public void share(Upload upload, @Nullable Duration lifetime) {
        shares.shareAlong(upload, lifetime);
    }

    @Override
    public Optional<String> url(Caller caller, String uploadId) {
        return links.findOwn(Link.Kind.SHARE, caller, uploadId)
                .filter(link -> caller.mayShare())
                .map(link -> caller.baseUrl() + link.path());
    }
}
