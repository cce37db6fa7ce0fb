package dev.partwise.upload.commit;

import dev.partwise.files.catalog.Upload;
import dev.partwise.platform.http.Caller;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyLimits;
import dev.partwise.upload.body.FileSink;
import java.io.IOException;

/** Files whose bytes came ahead of the request that commits them. */
public interface HeldFiles {
    /** The field that names one. */
    String OPTION = "_tus";

    /** Where one file goes: written as usual, or linked under a key. */
    interface Slot extends FileSink {
        /** The key under which to link this piece, which is all of the file. The file has it even if it is then written. */
        String keyFor(String segmentKey, long size);
    }

    /** Gives the file a blob of the upload's own, and returns it with the fields and options that came with it. */
    Body stage(Caller caller, String id, Slot slot, BodyLimits bodyLimits) throws IOException;

    /**
     * Within the upload's write. Refuses if the file is gone, or another upload has taken it.
     *
     * @return the bytes of text that stay in the catalog for it
     */
    long consume(String id, Upload upload);
}
