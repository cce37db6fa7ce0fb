/** What the holder of a request link can do: upload to its owner. */
@NullMarked
package dev.partwise.links.request;

import org.jspecify.annotations.NullMarked;
