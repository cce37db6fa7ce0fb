/** WebDAV's write locks, and the If header that shows their tokens. */
@NullMarked
package dev.partwise.dav.lock;

import org.jspecify.annotations.NullMarked;
