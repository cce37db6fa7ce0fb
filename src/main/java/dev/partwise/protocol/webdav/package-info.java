/** WebDAV (RFC 4918), classes 1 and 2, for clients that mount or sync an account's files. */
@NullMarked
package dev.partwise.protocol.webdav;

import org.jspecify.annotations.NullMarked;
