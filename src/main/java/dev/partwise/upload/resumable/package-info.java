/** Files that arrive in pieces. Their state is in the catalog and their bytes are blobs, so any node can go on with one. */
@NullMarked
package dev.partwise.upload.resumable;

import org.jspecify.annotations.NullMarked;
