/** Blobs as files in the data folder. */
@NullMarked
package dev.partwise.storage.disk;

import org.jspecify.annotations.NullMarked;
