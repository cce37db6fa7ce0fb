package dev.partwise.files.tree;

import dev.partwise.files.catalog.StoredFile;
import java.util.List;
import java.util.Set;

/** What moving, saving and deleting have to know of share links, and have to tell them. */
public interface ShareTracker {
    /** The ids of those that someone can still download by a link to them or to their upload. A link to a folder names none. */
    Set<String> namedByLiveShares(List<StoredFile> files);

    /** Whether a download that has only just been counted would lack the file if a save replaced it now. */
    boolean isAwaited(String owner, Item file);

    /** Within the write that has moved an item there from that path. */
    void noteMove(String owner, String from, Item moved);
}
