/** The notes that a blob store keeps for the day when its catalog is lost. */
@NullMarked
package dev.partwise.storage.recovery;

import org.jspecify.annotations.NullMarked;
