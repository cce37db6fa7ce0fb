/** The pages that find and show stored files. */
@NullMarked
package dev.partwise.browse;

import org.jspecify.annotations.NullMarked;
