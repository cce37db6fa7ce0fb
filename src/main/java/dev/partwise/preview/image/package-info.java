/** Thumbnails. */
@NullMarked
package dev.partwise.preview.image;

import org.jspecify.annotations.NullMarked;
