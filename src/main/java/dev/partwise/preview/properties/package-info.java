/** Text as keys and values. */
@NullMarked
package dev.partwise.preview.properties;

import org.jspecify.annotations.NullMarked;
