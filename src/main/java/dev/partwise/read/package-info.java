/** Getting files back: downloads, zip, text readings and thumbnails. */
@NullMarked
package dev.partwise.read;

import org.jspecify.annotations.NullMarked;
