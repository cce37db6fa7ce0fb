/** The XML that WebDAV clients send and get. No storage. */
@NullMarked
package dev.partwise.dav.xml;

import org.jspecify.annotations.NullMarked;
