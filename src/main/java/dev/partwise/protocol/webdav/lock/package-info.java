/** WebDAV's write locks, and the If header that shows their tokens. */
@NullMarked
package dev.partwise.protocol.webdav.lock;

import org.jspecify.annotations.NullMarked;
