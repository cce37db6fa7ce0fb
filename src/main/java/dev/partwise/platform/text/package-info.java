/** Clients' bytes and words as values: charsets, percent escapes, file paths and spans of time. */
@NullMarked
package dev.partwise.platform.text;

import org.jspecify.annotations.NullMarked;
