/** The command check, which tries the settings without serving. */
@NullMarked
package dev.partwise.ops.check;

import org.jspecify.annotations.NullMarked;
