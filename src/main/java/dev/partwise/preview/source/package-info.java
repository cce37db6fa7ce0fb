/** A stored file as characters, and what readings share: their pages, passes and turns. */
@NullMarked
package dev.partwise.preview.source;

import org.jspecify.annotations.NullMarked;
