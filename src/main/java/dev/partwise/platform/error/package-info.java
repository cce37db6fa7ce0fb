/** The one list of error codes, and which of them an exception is. */
@NullMarked
package dev.partwise.platform.error;

import org.jspecify.annotations.NullMarked;
