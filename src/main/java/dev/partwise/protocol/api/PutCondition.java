package dev.partwise.protocol.api;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.ETags;
import dev.partwise.upload.body.BodyRequest;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** If-Match and If-None-Match of a request that changes a file (RFC 9110, 13.1). A file's ETag is its SHA-256. */
public record PutCondition(@Nullable String match, @Nullable String noneMatch) {
    public static PutCondition of(HttpServletRequest request) throws IOException {
        BodyRequest head = BodyRequest.of(request);
        return new PutCondition(head.header("If-Match"), head.header("If-None-Match"));
    }

    /** For a request that moves or deletes this file. */
    public void check(StoredFile file) {
        if ((match != null && !ETags.matchStrongly(match, file.etag()))
                || (noneMatch != null && ETags.matchWeakly(noneMatch, file.etag()))) {
            throw Problem.of(
                    412, "The file at that path does not meet If-Match or If-None-Match. Nothing was changed.");
        }
    }

    void check(Tree tree, String owner, String path) {
        if (match != null
                && tree.findFile(owner, path)
                        .map(Item::shownFile)
                        .filter(file -> ETags.matchStrongly(match, file.etag()))
                        .isEmpty()) {
            throw Problem.of(
                    412,
                    "The file at " + Problem.quote(path) + " is not the one that If-Match names."
                            + (match.contains("\"") || match.equals("*") ? "" : " Put the ETag in double quotes.")
                            + " Nothing was stored.");
        }
        // A file received through a request link must not prevent the owner from creating a file.
        if (noneMatch != null
                && tree.findFile(owner, path)
                        .map(Item::shownFile)
                        .filter(file -> file.request() == null)
                        .filter(file -> ETags.matchWeakly(noneMatch, file.etag()))
                        .isPresent()) {
            throw Problem.of(
                    412,
                    "There is a file at " + Problem.quote(path) + " that matches If-None-Match. Nothing was stored.");
        }
    }
}
