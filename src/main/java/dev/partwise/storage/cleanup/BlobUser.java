package dev.partwise.storage.cleanup;

import java.util.List;
import java.util.Set;

/** Implemented by each area whose tables refer to blobs. The sweeper keeps every blob that one of them lists. */
public interface BlobUser {
    /** The subset of these keys that its tables refer to. */
    Set<String> listed(List<String> keys);
}
