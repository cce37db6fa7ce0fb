/** Each account's files as a tree of folders, in which every name stands once. */
@NullMarked
package dev.partwise.files.tree;

import org.jspecify.annotations.NullMarked;
