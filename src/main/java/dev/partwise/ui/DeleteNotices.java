package dev.partwise.ui;

import dev.partwise.files.removal.TrashCatalog;
import dev.partwise.files.removal.TrashItem;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.text.Amount;
import dev.partwise.platform.text.FilePaths;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import org.springframework.web.servlet.ModelAndView;

/**
 * Carries "Deleted 3 files. Undo" from a form's delete to the page that follows it. The URL holds only ids and a
 * count, so a link cannot put words on the page.
 */
@Component
final class DeleteNotices {
    private static final String FOR_GOOD = "for-good";

    private final TrashCatalog trash;
    private final Tree tree;
    private final Formats formats;

    /**
     * What the fragment {@code parts :: deleted} shows.
     *
     * @param item the id of the trash item, or null if there is nothing to undo
     * @param name follows the text, in quotes
     * @param file the id of the file whose page Undo returns to
     * @param upload the id of the upload whose page Undo returns to
     */
    public record Notice(
            @Nullable String item,
            String text,
            @Nullable String name,
            @Nullable String file,
            @Nullable String upload) {}

    DeleteNotices(TrashCatalog trash, Tree tree, Formats formats) {
        this.tree = tree;
        this.trash = trash;
        this.formats = formats;
    }

    ModelAndView afterFile(Caller caller, String address, @Nullable TrashItem item, String id) {
        return redirect(caller, address, item, "&file=" + id);
    }

    ModelAndView afterUpload(Caller caller, String address, @Nullable TrashItem item, String id, int files) {
        return redirect(caller, address, item, "&upload=" + id + "&files=" + files);
    }

    private static ModelAndView redirect(Caller caller, String address, @Nullable TrashItem item, String details) {
        return Replies.seeOther(caller.spaceUrl() + address + (address.contains("?") ? "&" : "?") + "deleted="
                + (item == null ? FOR_GOOD : item.id() + details));
    }

    /** Such as "30 days", or null if the trash is off. */
    @Nullable
    String keptFor() {
        return trash.keepFor().isZero() ? null : Amount.roughly(trash.keepFor());
    }

    /** Null if no delete led here, or if its item has left the trash since. */
    @Nullable
    Notice read(Caller caller, Map<String, String> parameters) {
        String id = parameters.get("deleted");
        if (id == null) {
            return null;
        }
        return id.equals(FOR_GOOD)
                ? new Notice(null, "Deleted for good", null, null, null)
                : trash.find(caller.owner(), id)
                        .map(item -> notice(caller, item, parameters))
                        .orElse(null);
    }

    private Notice notice(Caller caller, TrashItem item, Map<String, String> parameters) {
        if (item.kind() == TrashItem.Kind.UPLOAD) {
            String files = parameters.getOrDefault("files", "");
            String what = files.matches("[1-9]\\d{0,8}") ? formats.count(Long.parseLong(files), "file") : "the upload";
            return new Notice(item.id(), "Deleted " + what, null, null, parameters.get("upload"));
        }
        // The last version has no entry either, while an earlier one is in the trash.
        boolean othersStay = item.entry() == null
                && tree.findFile(caller.owner(), item.path()).isPresent();
        return new Notice(
                item.id(),
                othersStay ? "Deleted a version of" : "Deleted",
                FilePaths.lastSegment(item.path()),
                parameters.get("file"),
                null);
    }
}
