/** Resumable uploads. Their state is in the database and their bytes are blobs, so any node can continue one. */
@NullMarked
package dev.partwise.upload.resumable;

import org.jspecify.annotations.NullMarked;
