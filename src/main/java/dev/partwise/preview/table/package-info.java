/** Text or a sheet as rows: its dialect, its layout and the types of its columns. */
@NullMarked
package dev.partwise.preview.table;

import org.jspecify.annotations.NullMarked;
