/** Readings of stored text: lines, rows, properties and records. */
@NullMarked
package dev.partwise.preview.reading;

import org.jspecify.annotations.NullMarked;
