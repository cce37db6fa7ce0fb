/** Finds files by their paths, types, sizes, dates and fields. */
@NullMarked
package dev.partwise.files.search;

import org.jspecify.annotations.NullMarked;
