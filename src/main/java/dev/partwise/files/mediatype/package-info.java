/** What kind of file this is, by its first bytes and its name. */
@NullMarked
package dev.partwise.files.mediatype;

import org.jspecify.annotations.NullMarked;
