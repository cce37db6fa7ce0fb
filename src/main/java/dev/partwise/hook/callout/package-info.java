/** Calls the operator's URLs and commands, for both gates and listeners. */
@NullMarked
package dev.partwise.hook.callout;

import org.jspecify.annotations.NullMarked;
