/** Finds the encoding of a text that does not name one. */
@NullMarked
package dev.partwise.reading.encoding;

import org.jspecify.annotations.NullMarked;
