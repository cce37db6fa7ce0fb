package dev.partwise.upload.commit;

import dev.partwise.platform.http.Caller;
import dev.partwise.upload.body.Body;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The widgets that send a file in several requests, each of which looks like an ordinary upload. */
public interface ChunkReceiver {
    /** Whether a request with a field of this name may be a chunk. */
    boolean isChunkField(String field);

    boolean isChunk(Map<String, List<String>> fields);

    /** The bytes for which the caller's files in pieces have been charged. Empty if it has begun none lately. */
    Optional<Long> chargedBytes(Caller caller);

    /** Keeps the chunk that a request has brought, and commits its file if that was the last. */
    UploadResult take(Staging staging, Body body) throws IOException;
}
