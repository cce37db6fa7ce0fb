/** The commands backup and restore, and the folder of snapshots that they share. */
@NullMarked
package dev.partwise.ops.backup;

import org.jspecify.annotations.NullMarked;
