/** Changes to the tree of folders, and its routes: making, moving, copying, replacing and deleting. */
@NullMarked
package dev.partwise.files.folder;

import org.jspecify.annotations.NullMarked;
