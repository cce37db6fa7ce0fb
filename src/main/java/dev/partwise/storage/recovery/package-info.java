/** Which encryption keys a blob store needs, also for the day when its catalog is lost. */
@NullMarked
package dev.partwise.storage.recovery;

import org.jspecify.annotations.NullMarked;
