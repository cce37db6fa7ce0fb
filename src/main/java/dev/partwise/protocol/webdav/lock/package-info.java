/** WebDAV's write locks, and the If header that submits their tokens. */
@NullMarked
package dev.partwise.protocol.webdav.lock;

import org.jspecify.annotations.NullMarked;
