/** The jar's commands. They use the database and the blob store directly, without a server. */
@NullMarked
package dev.partwise.ops.command;

import org.jspecify.annotations.NullMarked;
