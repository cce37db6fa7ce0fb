package dev.partwise.upload.commit;

import dev.partwise.files.catalog.Upload;

/** Published on the node that stored an upload, before the reply. Listeners must be quick, and not throw. */
public record UploadStored(Upload upload) {}
