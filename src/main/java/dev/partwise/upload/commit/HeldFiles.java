package dev.partwise.upload.commit;

import dev.partwise.files.catalog.Upload;
import dev.partwise.platform.http.Caller;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyLimits;
import dev.partwise.upload.body.FileSink;
import java.io.IOException;

/** Files that were uploaded in advance, and are held until a request commits them. */
public interface HeldFiles {
    /** The field that names a held file. */
    String OPTION = "_tus";

    /** The destination of one file, which is either written as usual or linked under a key. */
    interface Slot extends FileSink {
        /** Returns the key under which to link a segment that is the whole file. A copy, if needed, uses it too. */
        String keyFor(String segmentKey, long size);
    }

    /** Gives the file a new blob for this upload, and returns it with the fields and options that came with it. */
    Body stage(Caller caller, String id, Slot slot, BodyLimits bodyLimits) throws IOException;

    /**
     * Marks the file as used, in the upload's transaction. Throws if it is gone or another upload has used it.
     *
     * @return the bytes of text that stay in the database for it
     */
    long consume(String id, Upload upload);
}
