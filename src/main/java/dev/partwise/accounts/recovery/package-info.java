/** Notes in the blob store that say who owns its files, for recovery after the database is lost. */
@NullMarked
package dev.partwise.accounts.recovery;

import org.jspecify.annotations.NullMarked;
