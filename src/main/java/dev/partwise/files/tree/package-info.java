/** Each account's files as a tree of folders, with unique names in each folder. */
@NullMarked
package dev.partwise.files.tree;

import org.jspecify.annotations.NullMarked;
