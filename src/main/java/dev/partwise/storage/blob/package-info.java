/** Stored bytes: write, open a range, delete. No HTTP, no SQL. */
@NullMarked
package dev.partwise.storage.blob;

import org.jspecify.annotations.NullMarked;
