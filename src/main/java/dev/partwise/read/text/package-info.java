/** Readings of stored text: lines, rows, properties and records. */
@NullMarked
package dev.partwise.read.text;

import org.jspecify.annotations.NullMarked;
