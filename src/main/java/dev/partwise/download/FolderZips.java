package dev.partwise.download;

import dev.partwise.catalog.Contents;
import dev.partwise.catalog.Holds;
import dev.partwise.io.Memory;
import dev.partwise.text.FilePaths;
import dev.partwise.tree.Item;
import dev.partwise.tree.Listing;
import dev.partwise.tree.Subtrees;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import org.springframework.stereotype.Component;

/** Streams folders and files of the tree as a zip, without older versions. It is read a batch at a time, and cannot be resumed. */
@Component
public final class FolderZips {
    private static final int PER_ENTRY = 1000;

    private final Listing listing;
    private final Subtrees subtrees;
    private final Contents contents;
    private final Holds holds;

    FolderZips(Listing listing, Subtrees subtrees, Contents contents, Holds holds) {
        this.listing = listing;
        this.subtrees = subtrees;
        this.contents = contents;
        this.holds = holds;
    }

    /** The zip holds what is in the folder, or only the chosen items of it. */
    public void send(Item folder, List<Item> chosen, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        Subtrees.Summary all = subtrees.summary(chosen.isEmpty() ? List.of(folder) : chosen);
        // A zip ends with a list of all its entries.
        Memory.current().draw((all.files() + all.folders()) * PER_ENTRY);
        Downloads.sandbox(response);
        response.setContentType("application/zip");
        response.setHeader(
                "Content-Disposition",
                Disposition.of("attachment", (folder.entry().isTop() ? "files" : folder.name()) + ".zip", request));
        if (request.getMethod().equals("HEAD")) {
            return;
        }
        ZipStream zip = new ZipStream(response.getOutputStream(), contents::open);
        if (chosen.isEmpty()) {
            listing.forEachChild(folder, items -> add(zip, "", items));
        } else {
            add(zip, "", chosen);
        }
        zip.finish();
    }

    private void add(ZipStream zip, String folder, List<Item> items) throws IOException {
        List<Item> files = items.stream().filter(item -> !item.isFolder()).toList();
        try (Holds.Hold hold = holds.hold(files.stream().map(Item::shownFile).toList())) {
            for (Item file : files) {
                zip.add(FilePaths.join(folder, file.name()), file.shownFile());
            }
        }
        for (Item inner : items.stream().filter(Item::isFolder).toList()) {
            String path = FilePaths.join(folder, inner.name());
            listing.forEachChild(inner, batch -> {
                if (batch.isEmpty()) {
                    zip.addEmptyFolder(path, inner.entry().createdAt());
                }
                add(zip, path, batch);
            });
        }
    }
}
