/** The node's own folder: its lock, its free space and its temporary files. */
@NullMarked
package dev.partwise.platform.datafolder;

import org.jspecify.annotations.NullMarked;
