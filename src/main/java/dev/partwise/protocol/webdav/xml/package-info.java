/** The XML that WebDAV clients send and get. No storage. */
@NullMarked
package dev.partwise.protocol.webdav.xml;

import org.jspecify.annotations.NullMarked;
