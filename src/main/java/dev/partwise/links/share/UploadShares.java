package dev.partwise.links.share;

import dev.partwise.files.catalog.Upload;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.ShareLinks;
import dev.partwise.platform.http.Caller;
import dev.partwise.upload.commit.ShareOnUpload;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** A share link that is made with its upload has the upload's id, by which a repeated request finds it again. */
@Component
final class UploadShares implements ShareOnUpload {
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
        return links.findOwn(LinkType.SHARE, caller, uploadId)
                .filter(link -> caller.mayShare())
                .map(link -> caller.baseUrl() + link.path());
    }
}
