/** The notes that tell whose files a blob store holds, for the day when its catalog is lost. */
@NullMarked
package dev.partwise.accounts.recovery;

import org.jspecify.annotations.NullMarked;
