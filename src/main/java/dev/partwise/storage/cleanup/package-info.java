/** Which processes are alive, and so which unfinished blobs may be removed. */
@NullMarked
package dev.partwise.storage.cleanup;

import org.jspecify.annotations.NullMarked;
