/** The one list of error codes, and how each is shown. */
@NullMarked
package dev.partwise.problem;

import org.jspecify.annotations.NullMarked;
