/** Downloads through share links. */
@NullMarked
package dev.partwise.links.share;

import org.jspecify.annotations.NullMarked;
