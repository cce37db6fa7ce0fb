/** Parses and writes WebDAV's XML. It does not depend on storage. */
@NullMarked
package dev.partwise.protocol.webdav.xml;

import org.jspecify.annotations.NullMarked;
