/** Uploads that can replace something in a folder: saves and copies. */
@NullMarked
package dev.partwise.upload.folder;

import org.jspecify.annotations.NullMarked;
