/** The command import, which stores a tree from the server's own disk through the usual commit. */
@NullMarked
package dev.partwise.ops.importing;

import org.jspecify.annotations.NullMarked;
