/** The notes that a blob store keeps for the day when its catalog is lost. */
@NullMarked
package dev.partwise.recovery;

import org.jspecify.annotations.NullMarked;
