package dev.partwise.upload.commit;

import dev.partwise.platform.http.Caller;
import dev.partwise.upload.body.Body;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Handles widgets that send a file in several requests, each of which looks like an ordinary upload. */
public interface ChunkReceiver {
    /** Whether a request with a field of this name may be a chunk. */
    boolean isChunkField(String field);

    boolean isChunk(Map<String, List<String>> fields);

    /** Returns the bytes charged for the caller's chunked uploads, or empty if it has not started any recently. */
    Optional<Long> chargedBytes(Caller caller);

    /** Stores a request's chunk, and commits the file if it was the last one. */
    UploadResult take(Staging staging, Body body) throws IOException;
}
