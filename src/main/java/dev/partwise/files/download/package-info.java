/** Sends stored bytes: a file, or an upload as a zip. */
@NullMarked
package dev.partwise.files.download;

import org.jspecify.annotations.NullMarked;
