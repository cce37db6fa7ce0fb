/** Calls the operator's URLs and commands, for gates and listeners alike. */
@NullMarked
package dev.partwise.hook.callout;

import org.jspecify.annotations.NullMarked;
