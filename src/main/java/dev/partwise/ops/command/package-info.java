/** The jar's commands. They use the catalog and the blobs directly, with no server. */
@NullMarked
package dev.partwise.ops.command;

import org.jspecify.annotations.NullMarked;
