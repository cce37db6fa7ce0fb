/** Adapters for the JSON API, tus, upload widgets and WebDAV. */
@NullMarked
package dev.partwise.protocol;

import org.jspecify.annotations.NullMarked;
