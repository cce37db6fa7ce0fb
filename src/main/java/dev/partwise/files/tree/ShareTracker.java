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

    /** Call it in the transaction that moved the item away from that path. A restored version comes from the empty path. */
    void noteMove(String owner, String from, Item moved);

    /**
     * Call it in the transaction that brings files back into the tree.
     *
     * @param files a query for their ids, with the parameter :root
     */
    void noteArrival(String owner, String files, long root);

    /** Ends the shares that have nothing left to offer, so that a restore does not reopen them. */
    void endEmptied(String owner);
}
