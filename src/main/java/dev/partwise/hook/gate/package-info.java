/** The checks that the operator puts before a commit. */
@NullMarked
package dev.partwise.hook.gate;

import org.jspecify.annotations.NullMarked;
