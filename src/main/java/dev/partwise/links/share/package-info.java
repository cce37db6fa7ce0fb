/** What the holder of a share link can do: download one upload. */
@NullMarked
package dev.partwise.links.share;

import org.jspecify.annotations.NullMarked;
