/** The gates that the operator configures. */
@NullMarked
package dev.partwise.hook.gate;

import org.jspecify.annotations.NullMarked;
