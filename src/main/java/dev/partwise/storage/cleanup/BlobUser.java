package dev.partwise.storage.cleanup;

import java.util.List;
import java.util.Set;

/** An area whose tables name blobs. The sweeper removes no blob that one of them lists. */
public interface BlobUser {
    /** Which of these keys it lists. */
    Set<String> listed(List<String> keys);
}
