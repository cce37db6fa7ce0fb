package dev.partwise.files.tree;

import dev.partwise.files.catalog.StoredFile;
import java.util.List;
import java.util.Set;

/** Lets moves, saves and deletes query and update share links. */
public interface ShareTracker {
    /** The ids of those files that an active share of the file or its upload offers. Folder shares do not count. */
    Set<String> namedByLiveShares(List<StoredFile> files);

    /** Whether replacing the file now would take it from a download that was just counted. */
    boolean isAwaited(String owner, Item file);

    /** Call it in the transaction that moved the item away from that path. */
    void noteMove(String owner, String from, Item moved);
}
