/** The size and the orientation of pictures, read from their headers without decoding them. */
@NullMarked
package dev.partwise.files.picture;

import org.jspecify.annotations.NullMarked;
