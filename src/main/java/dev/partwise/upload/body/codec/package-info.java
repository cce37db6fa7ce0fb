/** Undoes the encodings of a body or a part as it streams. */
@NullMarked
package dev.partwise.upload.body.codec;

import org.jspecify.annotations.NullMarked;
