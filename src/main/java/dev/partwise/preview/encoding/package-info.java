/** Finds the encoding of a text that does not name one. */
@NullMarked
package dev.partwise.preview.encoding;

import org.jspecify.annotations.NullMarked;
