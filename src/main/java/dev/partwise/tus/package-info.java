/** Resumable uploads by tus 1.0.0. Their state is in the catalog and their bytes are blobs, so any node can go on with one. */
@NullMarked
package dev.partwise.tus;

import org.jspecify.annotations.NullMarked;
