/** Detects a file's media type from its first bytes and its name. */
@NullMarked
package dev.partwise.files.mediatype;

import org.jspecify.annotations.NullMarked;
