/** WebDAV (RFC 4918), classes 1 and 2: each account's tree for programs that mount or sync it. */
@NullMarked
package dev.partwise.protocol.webdav;

import org.jspecify.annotations.NullMarked;
