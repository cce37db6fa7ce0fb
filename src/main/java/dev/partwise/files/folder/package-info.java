/** Changes to the folder tree: creating, moving, replacing and deleting. */
@NullMarked
package dev.partwise.files.folder;

import org.jspecify.annotations.NullMarked;
