/** Stored files as pictures, lines, tables, properties and records. */
@NullMarked
package dev.partwise.preview;

import org.jspecify.annotations.NullMarked;
