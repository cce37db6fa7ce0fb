/** Which encryption keys a blob store needs, even if its database is lost. */
@NullMarked
package dev.partwise.storage.recovery;

import org.jspecify.annotations.NullMarked;
