/** An Excel workbook as rows of text, streamed from its zip within bounds on size and memory. */
@NullMarked
package dev.partwise.preview.xlsx;

import org.jspecify.annotations.NullMarked;
