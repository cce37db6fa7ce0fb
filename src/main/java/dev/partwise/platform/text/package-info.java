/** Parses clients' text: charsets, percent escapes, file paths, sizes and durations. */
@NullMarked
package dev.partwise.platform.text;

import org.jspecify.annotations.NullMarked;
