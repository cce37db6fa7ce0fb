/** Text as keys and values. */
@NullMarked
package dev.partwise.reading.pairs;

import org.jspecify.annotations.NullMarked;
